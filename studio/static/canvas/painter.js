// Paints the marks of studio/marks.py.

import { REACH_PIXELS, tidy } from "./viewport.js";
/** @import { Player } from "./player.js" */
/** @import { Pair, Viewport } from "./viewport.js" */

/**
 * @typedef {{colour: string, width: number, fill?: string, opacity?: number, dashed?: boolean}} Pen
 * @typedef {Pen & {outline: string, path?: Path2D}} Stroke Part of a symbol, in printer's points.
 * @typedef {object} Mark A curve if it has a pen, else a symbol or a text at each of its points.
 * @property {(number | null)[]} points x and y in turn. A null breaks a curve.
 * @property {Pen} [pen]
 * @property {Stroke[]} [strokes]
 * @property {number[]} [angles] The direction of each symbol, which then rotates with its link.
 * @property {{words: string, colour: string, offset: Pair}} [text]
 * @property {string | null} [link] The link that carries it.
 * @property {string | null} [name] What a click on it reports.
 */

const PIXELS_PER_POINT = 4 / 3;
const FONT = "Helvetica, Arial, sans-serif";

/** Paints the grid and the marks. */
export class Painter {
  /** @param {HTMLCanvasElement} canvas @param {Viewport} view @param {Player} player */
  constructor(canvas, view, player) {
    this.context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d", { alpha: false }));
    this.view = view;
    this.player = player;
  }

  /** @param {Mark[]} marks */
  paint(marks) {
    const { context, view } = this, { canvas } = context, ratio = devicePixelRatio;
    const [width, height] = [view.width, view.height].map((size) => Math.round(size * ratio));
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    context.setTransform(ratio, 0, 0, ratio, 0, 0);
    context.fillStyle = "#fff";
    context.fillRect(0, 0, view.width + 1, view.height + 1);
    context.lineCap = context.lineJoin = "round";
    this.grid();
    for (const mark of marks) {
      if (mark.pen) this.ink(this.path(mark), mark.pen, PIXELS_PER_POINT);
      else this.stamp(mark);
    }
  }

  grid() {
    const { context, view } = this, { step, width, height } = view;
    const low = view.position([0, height]), high = view.position([width, 0]);
    context.font = `11px ${FONT}`;
    context.textAlign = "left";
    context.textBaseline = "bottom";
    /** @type {[string, number, number][]} */
    const numbers = [];
    for (const axis of [0, 1]) {
      const first = Math.ceil(low[axis] / step), count = (high[axis] - low[axis]) / step;
      for (let line = 0; line <= count; line++) {
        const value = tidy((first + line) * step), major = (first + line) % 5 === 0;
        const pixel = Math.round(view.pixel([value, value])[axis]);
        context.fillStyle = value === 0 ? "#c9d0d9" : major ? "#e4e8ee" : "#f4f6f9";
        if (axis) context.fillRect(0, pixel, width, 1);
        else context.fillRect(pixel, 0, 1, height);
        if (major && axis && pixel < height - 24) numbers.push([`${value}`, 4, pixel - 1]);
        if (major && !axis && pixel > 32) numbers.push([`${value}`, pixel + 3, height - 2]);
      }
    }
    context.fillStyle = "#6b7480";
    for (const number of numbers) context.fillText(...number);
  }

  /** Return a curve in pixels. @param {Mark} mark */
  path(mark) {
    const path = new Path2D();
    let broken = true;
    for (const at of positions(mark)) {
      if (at) path[broken ? "moveTo" : "lineTo"](...this.view.pixel(this.player.carry(mark.link, at)[0]));
      broken = !at;
    }
    if (mark.pen?.fill) path.closePath();
    return path;
  }

  /** @param {Path2D} path @param {Pen} pen @param {number} scale */
  ink(path, pen, scale) {
    const { context } = this;
    if (pen.fill) {
      context.fillStyle = pen.fill;
      context.globalAlpha = pen.opacity ?? 1;
      context.fill(path);
      context.globalAlpha = 1;
    }
    if (!pen.width) return;
    context.strokeStyle = pen.colour;
    context.lineWidth = pen.width * scale;
    context.setLineDash(pen.dashed ? [4 * scale, 3 * scale] : []);
    context.stroke(path);
  }

  /** @param {Mark} mark */
  stamp({ points, link, text, strokes, angles }) {
    const { context } = this;
    positions({ points }).forEach((home, index) => {
      if (!home) return;
      const [at, rotation] = this.player.carry(link, home);
      context.save();
      context.translate(...this.view.pixel(at));
      context.scale(PIXELS_PER_POINT, PIXELS_PER_POINT);
      if (text) {
        const [x, y] = text.offset;
        context.font = `11px ${FONT}`;
        context.fillStyle = text.colour;
        context.textAlign = Math.abs(x) < 4 ? "center" : x > 0 ? "left" : "right";
        context.textBaseline = "middle";
        context.fillText(text.words, x, -y);
      }
      context.scale(1, -1);
      if (angles) context.rotate(rotation + (angles[index] * Math.PI) / 180);
      for (const stroke of strokes ?? []) this.ink((stroke.path ??= new Path2D(stroke.outline)), stroke, 1);
      context.restore();
    });
  }

  /** Tell whether a pixel is on or near a curve. @param {Mark} mark @param {Pair} pixel */
  touches(mark, pixel) {
    const { context } = this, path = this.path(mark);
    context.resetTransform();
    context.setLineDash([]);
    context.lineWidth = 2 * REACH_PIXELS;
    return context.isPointInStroke(path, ...pixel) || (!!mark.pen?.fill && context.isPointInPath(path, ...pixel));
  }
}

/** @param {Mark} mark @returns {(Pair | null)[]} */
export function positions({ points }) {
  return Array.from({ length: points.length / 2 }, (_, index) => {
    const x = points[2 * index], y = points[2 * index + 1];
    return x === null || y === null ? null : [x, y];
  });
}
