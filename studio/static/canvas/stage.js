// Holds what the server has set, and paints a frame whenever something has changed.

import { Gestures } from "./gestures.js";
import { Handles } from "./handles.js";
import { Painter, positions } from "./painter.js";
import { Player } from "./player.js";
import { Viewport, ZOOM_STEP } from "./viewport.js";
/** @import { Handle } from "./handles.js" */
/** @import { Mark } from "./painter.js" */
/** @import { Poses } from "./player.js" */
/** @import { Pair } from "./viewport.js" */

/** @type {(root: Element, selector: string) => any} */
const find = (root, selector) => root.querySelector(selector);

/** One canvas with its handles and its scrubber. The server calls the methods named `set...`. */
export class Stage {
  view = new Viewport();
  player = new Player();
  /** @type {Map<string, {depth: number, marks: Mark[]}>} */ layers = new Map();
  fitWanted = true;
  /** The last fit: its centre, which a pan or a zoom replaces, and the window's size. */
  fitted = { centre: this.view.centre, size: "" };
  request = 0;
  /** @type {number | null} */ paintedAt = null;

  /** @param {HTMLElement} root @param {(event: string, ...data: any[]) => void} emit */
  constructor(root, emit) {
    this.root = root;
    this.emit = emit;
    /** @type {HTMLElement} */ this.sheet = find(root, ".lw-sheet");
    /** @type {HTMLInputElement} */ this.slider = find(root, "input");
    this.painter = new Painter(find(root, "canvas"), this.view, this.player);
    this.handles = new Handles(this.sheet, this.view, this.player, (move) => this.emit("move", move));
    this.gestures = new Gestures(this);
    this.observer = new ResizeObserver(() => this.refresh());
    this.observer.observe(this.sheet);
    this.slider.oninput = () => this.stopAt(this.slider.valueAsNumber);
    find(root, ".lw-play").onclick = () => this.toggle();
    find(root, ".lw-zoom-in").onclick = () => this.zoom(ZOOM_STEP);
    find(root, ".lw-zoom-out").onclick = () => this.zoom(1 / ZOOM_STEP);
    find(root, ".lw-fit").onclick = () => this.setFitted();
  }

  /** @param {string} layer @param {number} depth @param {Mark[]} marks */
  setMarks(layer, depth, marks) { this.layers.set(layer, { depth, marks }); }
  /** @param {string} layer @param {Handle[]} handles */
  setHandles(layer, handles) { this.handles.set(layer, handles); }
  /** @param {string} tool */
  setTool(tool) { this.gestures.use(tool); }
  /** @param {number} input */
  setInput(input) { this.player.seek(input); }
  /** @param {boolean} snaps */
  setSnapping(snaps) { this.gestures.snaps = snaps; }
  setFitted() { this.fitWanted = true; this.refresh(); }
  /** @param {number} number */
  setAnswered(number) { this.handles.answer(number); }

  /** @param {Poses | null} poses */
  setPoses(poses) {
    this.player.load(poses);
    this.slider.max = `${this.player.rows - 1}`;
    this.slider.disabled = find(this.root, ".lw-play").disabled = !poses;
  }

  /** @param {boolean} playing */
  setPlaying(playing) {
    this.player.playing = playing;
    this.refresh();
  }

  pause() { if (this.player.playing) this.stopAt(this.player.row); }
  toggle() { return this.player.playing ? this.pause() : this.setPlaying(true); }

  /** Stop at a row, and tell the server. @param {number} row */
  stopAt(row) {
    Object.assign(this.player, { playing: false, phase: row });
    this.emit("scrub", this.player.input);
    this.refresh();
  }

  /** @param {number} factor @param {Pair} [pixel] */
  zoom(factor, pixel) { this.view.zoom(factor, pixel); this.refresh(); }
  refresh() { this.request ||= requestAnimationFrame((now) => this.paint(now)); }

  get marks() {
    return [...this.layers.values()].sort((a, b) => a.depth - b.depth).flatMap(({ marks }) => marks);
  }

  /** Return the uppermost named mark at a pixel. @param {Pair} pixel */
  markAt(pixel) { return this.marks.reverse().find((mark) => mark.name && this.painter.touches(mark, pixel)); }

  /** @param {number} now */
  paint(now) {
    const { view, player, sheet } = this, { marks } = this, before = this.paintedAt ?? now;
    this.request = 0;
    this.paintedAt = null;
    if (!sheet.clientWidth) return;
    Object.assign(view, { width: sheet.clientWidth, height: sheet.clientHeight });
    const size = `${innerWidth} ${innerHeight}`;
    if (this.fitWanted || (this.fitted.centre === view.centre && this.fitted.size !== size)) {
      view.fit(this.extent(marks));
      this.fitted = { centre: view.centre, size };
    }
    this.fitWanted = false;
    if (player.playing && player.poses) {
      player.advance(now - before);
      this.paintedAt = now;
      this.refresh();
    }
    this.painter.paint([...marks, ...this.gestures.preview()]);
    this.handles.place();
    const reading = player.poses?.readings[player.row] ?? "";
    this.slider.value = `${player.row}`;
    this.slider.ariaValueText = find(this.root, "output").textContent = reading;
    const button = find(this.root, ".lw-play"), action = player.playing ? "Pause" : "Play";
    if (button.textContent !== action) button.textContent = action;
    this.emit("pose", player.input, player.row);
  }

  /** List the positions of all marks and handles over the motion. @param {Mark[]} marks */
  extent(marks) {
    const { player } = this, rows = Array.from({ length: 24 }, (_, k) => Math.floor((k * player.rows) / 24));
    const swept = marks.flatMap((mark) => positions(mark).flatMap((at) => {
      if (!at) return [];
      return player.links.has(mark.link) ? rows.map((row) => player.carry(mark.link, at, row)[0]) : [at];
    }));
    return [...swept, ...this.handles.all.map((grip) => this.handles.shown(grip))];
  }
}
