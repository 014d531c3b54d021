// The points that can be dragged. Each is a button, so that the keyboard reaches it.

import { REACH_PIXELS, distance } from "./viewport.js";
/** @import { Player } from "./player.js" */
/** @import { Pair, Viewport } from "./viewport.js" */

/**
 * @typedef {{name: string, at: Pair, label: string, link: string | null, look: string}} Handle
 * @typedef {{layer: string, handle: Handle, button: HTMLElement}} Grip
 * @typedef {{layer: string, name: string, at: Pair | null, done: boolean, input: number}} Move
 */

/** The handles of all layers, and their moves on the way to the server. */
export class Handles {
  /** @type {Map<string, Grip>} */ grips = new Map();
  /** @type {Move | null} */ latest = null;
  /** The latest move, until it is sent. @type {Move | null} */ waiting = null;
  /** Moves are numbered as they are sent, and the server answers with the number. */ sent = 0;
  answered = 0;

  /** @param {HTMLElement} sheet @param {Viewport} view @param {Player} player @param {(move: Move & {number: number}) => void} send */
  constructor(sheet, view, player, send) {
    this.sheet = sheet;
    this.view = view;
    this.player = player;
    this.send = send;
  }

  get all() { return [...this.grips.values()]; }
  get awaitsAnswer() { return this.answered < this.sent; }

  /** Keep the buttons that stay, so that a drag and the focus survive. @param {string} layer @param {Handle[]} handles */
  set(layer, handles) {
    const kept = new Set();
    for (const handle of handles) {
      const key = `${layer}\n${handle.name}`;
      const button = this.grips.get(key)?.button ?? this.sheet.appendChild(document.createElement("button"));
      button.className = `lw-handle lw-${handle.look}`;
      button.title = button.ariaLabel = handle.label;
      this.grips.set(key, { layer, handle, button });
      kept.add(key);
    }
    for (const [key, grip] of this.grips) {
      if (grip.layer !== layer || kept.has(key)) continue;
      if (grip.button === document.activeElement) this.sheet.focus();
      grip.button.remove();
      this.grips.delete(key);
    }
  }

  /** @param {Grip} grip */
  shown({ handle }) { return this.player.carry(handle.link, handle.at)[0]; }

  /** Put each button where its handle is shown. */
  place() {
    for (const grip of this.grips.values()) {
      grip.button.style.translate = this.view.pixel(this.shown(grip)).map((value) => `${value}px`).join(" ");
    }
  }

  /** Return the nearest handle within reach; of several at one spot, the first. @param {Pair} pixel */
  near(pixel) {
    const gap = (/** @type {Grip} */ grip) => distance(this.view.pixel(this.shown(grip)), pixel);
    return this.all.filter((grip) => gap(grip) <= REACH_PIXELS + 3).sort((a, b) => gap(a) - gap(b))[0];
  }

  /** Move a handle by a step, from where its moves so far will take it. @param {Grip} grip @param {Pair} step */
  nudge(grip, [dx, dy]) {
    const { latest } = this, own = latest?.layer === grip.layer && latest.name === grip.handle.name;
    const [x, y] = (this.awaitsAnswer && own && latest.at) || this.shown(grip);
    this.drag(grip, [x + dx, y + dy], true);
  }

  /**
   * While the server is busy, a move waits and replaces the one that waited, so the picture never lags.
   * @param {Grip} grip @param {Pair | null} at @param {boolean} done
   */
  drag({ layer, handle }, at, done) {
    this.latest = this.waiting = { layer, name: handle.name, at, done, input: this.player.input };
    if (!this.awaitsAnswer) this.flush();
  }

  /** Send the move that waits. When the user lets go this comes at once, or an Undo could overtake it. */
  flush() {
    if (this.waiting) this.send({ ...this.waiting, number: ++this.sent });
    this.waiting = null;
  }

  /** @param {number} number */
  answer(number) {
    this.answered = Math.max(this.answered, number);
    if (!this.awaitsAnswer) this.flush();
  }
}
