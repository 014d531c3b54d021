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
  /** Moves that wait for the server's answer to the one before. @type {Move[]} */ moves = [];
  awaitsAnswer = false;
  /** Where the arrow keys last sent a handle. @type {Pair | null} */ nudged = null;

  /** @param {HTMLElement} sheet @param {Viewport} view @param {Player} player @param {(move: Move) => void} send */
  constructor(sheet, view, player, send) {
    this.sheet = sheet;
    this.view = view;
    this.player = player;
    this.send = send;
  }

  get all() { return [...this.grips.values()]; }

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

  /** Move a handle by a step, from where the steps before will take it. @param {Grip} grip @param {Pair} step */
  nudge(grip, [dx, dy]) {
    const [x, y] = (this.awaitsAnswer && this.nudged) || this.shown(grip);
    this.nudged = [x + dx, y + dy];
    if (this.moves.at(-1)?.name === grip.handle.name) this.moves.pop();
    this.drag(grip, this.nudged, true);
  }

  /** Only the latest move of a drag waits, so the picture never lags. @param {Grip} grip @param {Pair | null} at @param {boolean} done */
  drag({ layer, handle }, at, done) {
    if (this.moves.at(-1)?.done === false) this.moves.pop();
    this.moves.push({ layer, name: handle.name, at, done, input: this.player.input });
    this.sendMove();
  }

  answered() {
    this.awaitsAnswer = false;
    this.sendMove();
  }

  sendMove() {
    const move = !this.awaitsAnswer && this.moves.shift();
    if (!move) return;
    this.awaitsAnswer = true;
    this.send(move);
  }
}
