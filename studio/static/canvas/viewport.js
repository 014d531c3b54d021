// Between the linkage's coordinates and pixels.

/** @typedef {[number, number]} Pair */

const GRID_PIXELS = 18, MARGIN_PIXELS = 56;
/** How near the pointer must come to a thing to touch it. */
export const REACH_PIXELS = 9;
export const ZOOM_STEP = 1.4;

/** @type {(a: Pair, b: Pair) => number} */
export const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
/** @type {(value: number) => number} */
export const tidy = (value) => Number(value.toPrecision(12));

/** The part of the plane that is on the screen. */
export class Viewport {
  /** @type {Pair} */ centre = [0, 0];
  scale = 5;
  width = 0;
  height = 0;

  /** @type {(at: Pair) => Pair} */
  pixel = ([x, y]) => [
    this.width / 2 + (x - this.centre[0]) * this.scale,
    this.height / 2 - (y - this.centre[1]) * this.scale,
  ];

  /** @type {(pixel: Pair) => Pair} */
  position = ([x, y]) => [
    this.centre[0] + (x - this.width / 2) / this.scale,
    this.centre[1] - (y - this.height / 2) / this.scale,
  ];

  /** The distance between grid lines: 1, 2 or 5 times a power of ten. */
  get step() {
    const least = GRID_PIXELS / this.scale, power = 10 ** Math.floor(Math.log10(least));
    return tidy(power * ([1, 2, 5].find((factor) => factor * power >= least) ?? 10));
  }

  /** Bring a position under a pixel. @param {Pair} at @param {Pair} pixel */
  hold(at, pixel) {
    const [x, y] = this.position(pixel);
    this.centre = [this.centre[0] + at[0] - x, this.centre[1] + at[1] - y];
  }

  /** @param {number} factor @param {Pair} pixel */
  zoom(factor, pixel = [this.width / 2, this.height / 2]) {
    const at = this.position(pixel), finest = 1e11 / Math.max(Math.hypot(...at), 1e-90);
    this.scale = Math.min(Math.max(this.scale * factor, 1e-100), finest);
    this.hold(at, pixel);
  }

  /** @param {Pair[]} points */
  fit(points) {
    const spans = [0, 1].map((axis) => points.reduce(
      ([low, high], at) => [Math.min(low, at[axis]), Math.max(high, at[axis])],
      points.length ? [Infinity, -Infinity] : [-50, 50],
    ));
    const [[left, right], [bottom, top]] = spans;
    const room = [this.width, this.height].map((size) => Math.max(size - 2 * MARGIN_PIXELS, 40));
    const scale = Math.min(room[0] / (right - left), room[1] / (top - bottom));
    this.centre = [(left + right) / 2, (bottom + top) / 2];
    if (Number.isFinite(scale)) this.scale = scale;
  }

  /**
   * Round a position to the grid, or else to less than a pixel.
   * @param {Pair} at @param {boolean} toGrid @returns {Pair}
   */
  rounded([x, y], toGrid) {
    const step = toGrid ? this.step : 10 ** Math.floor(Math.log10(0.5 / this.scale));
    return [tidy(Math.round(x / step) * step), tidy(Math.round(y / step) * step)];
  }
}
