// The browser's half of studio/canvas.py. It paints marks, plays poses that the server computed,
// and reports gestures. Positions are in the linkage's coordinates unless they are called pixels.

// This is canvas/stage.js. The page's import map, which studio/page.py fills, gives its address.
import { Stage } from "stage";

/**
 * @typedef {{$el: HTMLElement & {stage: Stage}, $emit: (event: string, ...data: any[]) => void}} Component
 */
export default {
  props: { scrubber: Boolean, label: String },
  emits: ["ready", "gesture", "move", "scrub", "pose"],
  template: `
    <div class="lw-canvas">
      <div class="lw-sheet" tabindex="0" role="application" :aria-label="label"><canvas></canvas></div>
      <div class="lw-zoom">
        <button class="lw-zoom-in" aria-label="Zoom in" title="Zoom in (+)">+</button>
        <button class="lw-zoom-out" aria-label="Zoom out" title="Zoom out (−)">−</button>
        <button class="lw-fit" title="Show everything (0)">Fit</button>
      </div>
      <div class="lw-scrubber" v-show="scrubber">
        <button class="lw-play" title="Play or pause (Space)" disabled>Play</button>
        <input type="range" min="0" max="0" aria-label="Position of the input" disabled>
        <output aria-live="off"></output>
      </div>
    </div>`,
  /** @this {Component} */
  mounted() {
    this.$el.stage = new Stage(this.$el, this.$emit);
    this.$emit("ready");
  },
  /** @this {Component} */
  beforeUnmount() {
    this.$el.stage.observer.disconnect();
    cancelAnimationFrame(this.$el.stage.request);
  },
  methods: {
    /** @this {Component} @param {[string, ...any[]][]} calls */
    apply(calls) {
      const stage = /** @type {any} */ (this.$el.stage);
      for (const [setting, ...values] of calls) stage[`set${setting}`](...values);
      stage.refresh();
    },
    /** Stop at an input, as if the user had scrubbed to it. @this {Component} @param {number} input */
    seek(input) {
      const { stage } = this.$el;
      stage.setInput(input);
      stage.stopAt(stage.player.row);
    },
  },
};
