// What the pointer and the keys do. `Tool` in studio/canvas.py describes the tools.

import { REACH_PIXELS, ZOOM_STEP, distance } from "./viewport.js";
/** @import { Grip } from "./handles.js" */
/** @import { Mark } from "./painter.js" */
/** @import { Stage } from "./stage.js" */
/** @import { Pair } from "./viewport.js" */

/** @typedef {{at: Pair, handle: string | null, mark: string | null}} Spot */

const DRAG_PIXELS = 4;
const ACCENT = "#1f5fa8";
/** @type {Record<string, Pair>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
const JOINING = ["join", "polygon"];

/** Turns the events of a stage's sheet into pans, zooms, drags of handles, and gestures. */
export class Gestures {
  tool = "pan";
  snaps = false;
  /** The spots of a gesture under way, and where the pointer is. @type {Spot[]} */ spots = [];
  /** @type {Pair | null} */ hover = null;
  /** @type {{pixel: Pair, at: Pair, grip?: Grip, pans: boolean, moved: boolean} | null} */ press = null;

  /** @param {Stage} stage */
  constructor(stage) {
    this.stage = stage;
    this.view = stage.view;
    this.handles = stage.handles;
    const sheet = (this.sheet = stage.sheet);
    sheet.onpointerdown = (event) => this.pressed(event);
    sheet.onpointermove = (event) => this.moved(this.pixelOf(event));
    sheet.onpointerup = (event) => this.released(this.pixelOf(event));
    sheet.onpointercancel = () => this.cancel();
    sheet.addEventListener("keydown", (event) => this.typed(event) && event.preventDefault());
    sheet.addEventListener("keyup", () => this.handles.flush());
    sheet.addEventListener("wheel", (event) => {
      event.preventDefault();
      stage.zoom(Math.exp(-event.deltaY * (event.deltaMode ? 0.05 : 0.0015)), this.pixelOf(event));
    }, { passive: false });
  }

  /** @param {string} tool */
  use(tool) {
    this.tool = this.sheet.dataset.tool = tool;
    this.spots = [];
  }

  /** Draw the gesture under way, and the point at which Enter would click. @returns {Mark[]} */
  preview() {
    const pen = { colour: ACCENT, width: 1.4, dashed: this.tool !== "stroke" };
    let points = [...this.spots.map(({ at }) => at), ...(this.hover && this.spots.length ? [this.hover] : [])];
    if (this.tool === "box" && points.length > 1) {
      const [[left, bottom], [right, top]] = points;
      points = [[left, bottom], [right, bottom], [right, top], [left, top], [left, bottom]];
    }
    const aims = this.tool !== "pan" && this.sheet.matches(":focus-visible") && !this.hover;
    const cross = { points: aims ? this.view.centre : [], strokes: [{ ...pen, outline: "M-9 0H9M0-9V9" }] };
    return [{ points: points.flat(), pen }, cross];
  }

  /** @param {MouseEvent} event @returns {Pair} */
  pixelOf(event) {
    const { left, top } = this.sheet.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top];
  }

  /** @param {Pair} at */
  rounded(at) { return this.view.rounded(at, this.snaps); }

  /** @param {Pair} pixel @param {Grip | undefined} grip @returns {Spot} */
  spot(pixel, grip = this.handles.near(pixel)) {
    const mark = this.stage.markAt(pixel);
    const at = grip ? this.handles.shown(grip) : this.rounded(this.view.position(pixel));
    return { at, handle: grip?.handle.name ?? null, mark: mark?.name ?? null };
  }

  /** @param {PointerEvent} event */
  pressed(event) {
    if (event.button > 1 || !event.isPrimary) return;
    const pixel = this.pixelOf(event), joins = JOINING.includes(this.tool);
    const grip = event.button || joins ? undefined : this.handles.near(pixel);
    const pans = !!event.button || (!grip && ["pan", "point"].includes(this.tool));
    event.preventDefault();
    (grip?.button ?? this.sheet).focus({ preventScroll: true });
    this.sheet.setPointerCapture(event.pointerId);
    if (grip?.handle.link) this.stage.pause();
    this.press = { pixel, at: grip ? this.handles.shown(grip) : this.view.position(pixel), grip, pans, moved: !!event.button };
    if (!grip && !pans) this.add(this.spot(pixel));
  }

  /** @param {Pair} pixel */
  moved(pixel) {
    const { press, view } = this;
    this.hover = this.tool === "stroke" ? view.position(pixel) : this.rounded(view.position(pixel));
    if (press && (press.moved ||= distance(pixel, press.pixel) > DRAG_PIXELS)) {
      if (press.pans) view.hold(press.at, pixel);
      else if (press.grip) this.handles.drag(press.grip, this.dragged(press, pixel), false);
      else if (this.tool === "stroke") this.spots.push({ at: this.hover, handle: null, mark: null });
    }
    if (press ? !press.grip : this.spots.length) this.stage.refresh();
  }

  /** @param {Pair} pixel */
  released(pixel) {
    const { press } = this;
    this.press = null;
    if (!press) return;
    if (press.grip && press.moved) this.drop(press.grip, this.dragged(press, pixel));
    else if (press.grip || press.pans) press.moved || this.finish([this.spot(pixel, press.grip)], "point");
    else if (JOINING.includes(this.tool)) press.moved && this.spots.length && this.add(this.spot(pixel));
    else if (this.spots.length) this.finish(press.moved ? [...this.spots, this.spot(pixel)] : this.spots);
  }

  /** End a drag at a position, or with none where it began. @param {Grip} grip @param {Pair | null} at */
  drop(grip, at) {
    this.handles.drag(grip, at, true);
    this.handles.flush();
  }

  /** Keep the handle where it was under the pointer. @param {{pixel: Pair, at: Pair}} press @param {Pair} pixel */
  dragged(press, [x, y]) {
    const { scale } = this.view;
    return this.rounded([press.at[0] + (x - press.pixel[0]) / scale, press.at[1] - (y - press.pixel[1]) / scale]);
  }

  /** Add a spot to a gesture. A polygon ends at a spot that it has already. @param {Spot} spot */
  add(spot) {
    const again = this.spots.some(({ at }) => distance(at, spot.at) * this.view.scale < REACH_PIXELS);
    if (!again) this.spots.push(spot);
    if (this.spots.length > 1 && (this.tool === "polygon" ? again : this.tool !== "stroke")) this.finish(this.spots);
    this.stage.refresh();
  }

  /** @param {Spot[]} spots */
  finish(spots, tool = this.tool) {
    this.spots = [];
    this.stage.emit("gesture", { tool, spots });
    this.stage.refresh();
  }

  /** Drop a gesture, and put a dragged handle back. */
  cancel() {
    if (this.press?.grip && this.press.moved) this.drop(this.press.grip, null);
    this.press = null;
    this.spots = [];
    this.stage.refresh();
  }

  /** Return whether the key was used. @param {KeyboardEvent} event */
  typed(event) {
    const { key, target, shiftKey, ctrlKey, metaKey, altKey } = event;
    const { view } = this, grip = this.handles.all.find(({ button }) => button === target);
    const arrow = ARROWS[key], step = (shiftKey ? 5 : 1) * view.step;
    if (this.press?.grip && this.press.moved) {
      // No other edit may come into the middle of a drag.
      event.stopPropagation();
      if (key === "Escape" || ((ctrlKey || metaKey) && key.toLowerCase() === "z")) this.cancel();
      return true;
    }
    if (ctrlKey || metaKey || altKey) return false;
    this.hover = null;
    if (arrow && grip) {
      this.stage.pause();
      const stride = this.snaps ? step : step / 5;
      this.handles.nudge(grip, [arrow[0] * stride, arrow[1] * stride]);
    } else if (arrow) view.centre = [view.centre[0] + arrow[0] * step, view.centre[1] + arrow[1] * step];
    else if (key === "Enter") {
      const spot = this.spot(view.pixel(grip ? this.handles.shown(grip) : view.centre), grip);
      if (["pan", "point", "stroke"].includes(this.tool)) this.finish([spot], "point");
      else this.add(spot);
    } else if (key === "Escape") this.cancel();
    else if (key === " ") this.stage.toggle();
    else if (["+", "=", "-"].includes(key)) view.zoom(key === "-" ? 1 / ZOOM_STEP : ZOOM_STEP);
    else if (key === "0") this.stage.setFitted();
    else return false;
    this.stage.refresh();
    return true;
  }
}
