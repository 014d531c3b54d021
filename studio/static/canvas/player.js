// Plays a motion that the server computed.

/** @import { Pair } from "./viewport.js" */

/**
 * @typedef {object} Poses
 * @property {number[]} inputs
 * @property {string[]} readings
 * @property {boolean} loops
 * @property {Pair} centre
 * @property {[string, string][]} links For each row the cosine, the sine and the centre's shift.
 */

const CYCLE_MILLISECONDS = 5000;

/** The poses of the links, and the one that is shown. */
export class Player {
  /** @type {Poses | null} */ poses = null;
  /** @type {Map<string | null | undefined, Float32Array>} */ links = new Map();
  phase = 0;
  playing = false;

  /** @param {Poses | null} poses */
  load(poses) {
    this.poses = poses;
    this.links = new Map(poses?.links.map(([link, packed]) => {
      const text = atob(packed), bytes = new Uint8Array(text.length);
      for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
      return [link, new Float32Array(bytes.buffer)];
    }));
    this.phase %= this.period;
  }

  get rows() { return this.poses?.inputs.length ?? 1; }
  /** A motion that does not close is played forth and back. */
  get period() { return this.poses?.loops ? this.rows : Math.max(2 * (this.rows - 1), 1); }
  get between() { return this.poses?.loops ? this.phase : Math.min(this.phase, this.period - this.phase); }
  get row() { return Math.round(this.between) % this.rows; }
  get input() { return this.poses?.inputs[this.row] ?? 0; }

  /** @param {number} milliseconds */
  advance(milliseconds) {
    this.phase = (this.phase + (milliseconds / CYCLE_MILLISECONDS) * this.period) % this.period;
  }

  /** Go to the row nearest to an input. @param {number} input */
  seek(input) {
    const misses = this.poses?.inputs.map((each) => Math.abs(each - input)) ?? [0];
    const least = misses.reduce((a, b) => Math.min(a, b));
    if (misses[this.row] > least || !input) this.phase = misses.indexOf(least);
  }

  /**
   * Return where a link carries a position, and the link's rotation in radians.
   * @param {string | null | undefined} link @param {Pair} at @returns {[Pair, number]}
   */
  carry(link, at, between = this.between) {
    const table = this.links.get(link);
    if (!table || !this.poses) return [at, 0];
    const row = Math.floor(between), share = between - row, next = (row + 1) % this.rows;
    const [cos, sin, dx, dy] = [0, 1, 2, 3].map(
      (column) => table[4 * row + column] * (1 - share) + table[4 * next + column] * share,
    );
    const [cx, cy] = this.poses.centre, x = at[0] - cx, y = at[1] - cy;
    return [[cx + dx + cos * x - sin * y, cy + dy + sin * x + cos * y], Math.atan2(sin, cos)];
  }
}
