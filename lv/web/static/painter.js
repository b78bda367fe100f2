// Paints the draw lists that lv.charts.backends.canvas makes. It knows nothing of what they show.

import { Footprints, trace } from "./curves.js";

// A trail of fewer numbers than this is quicker to stroke than to thin.
const SHORT_TRAIL = 6000;

export class Painter {
  /** `onChange(width, height, em)` is called whenever the picture must be made again. */
  constructor(canvas, onChange, outlines = "{}") {
    this.outlines = JSON.parse(outlines);
    this.canvas = canvas;
    this.context = canvas.getContext("2d");
    this.base = null;
    this.dashes = new Map();
    this.thin = true;
    this.refresh = () => {
      this.style = getComputedStyle(canvas);
      this.font = this.style.fontFamily;
      this.colours = new Map();
      this.width = canvas.clientWidth;
      this.height = canvas.clientHeight;
      this.ratio = devicePixelRatio;
      onChange(this.width, this.height, parseFloat(this.style.fontSize) || 13);
    };
    this.observer = new ResizeObserver(() => {
      const { clientWidth, clientHeight } = canvas;
      const same = clientWidth === this.width && clientHeight === this.height;
      if (!same || devicePixelRatio !== this.ratio) this.refresh();
    });
    try {
      // This box also changes when the window moves to a screen of another pixel ratio.
      this.observer.observe(canvas, { box: "device-pixel-content-box" });
    } catch {
      this.observer.observe(canvas);
    }
    addEventListener("lv:restyle", this.refresh);
  }

  release() {
    this.observer.disconnect();
    removeEventListener("lv:restyle", this.refresh);
  }

  /**
   * `top` is painted afresh. `base`, if given, is painted on a layer under it, and `front` between
   * the two. With `keep`, both stay as they were, and `base` adds to that layer.
   */
  paint(json, ...arrays) {
    const { frame, base, front, keep, top } = JSON.parse(json);
    const views = arrays.map((array) => (array.length ? array.getBuffer("f64") : null));
    try {
      this.frame = frame;
      this.buffers = views.map((view) => view?.data ?? []);
      this.clear(this.context);
      if (base) {
        this.base ??= document.createElement("canvas").getContext("2d");
        if (!keep) {
          this.clear(this.base);
          this.footprints = new Map();
          this.front = front ?? [];
        }
        for (const op of base) this.run(this.base, op);
        this.context.drawImage(this.base.canvas, 0, 0, this.width, this.height);
        for (const op of this.front) this.run(this.context, op);
      }
      for (const op of top) this.run(this.context, op);
    } finally {
      this.buffers = null;
      for (const view of views) view?.release();
    }
  }

  clear(context) {
    const width = Math.max(1, Math.round(this.width * this.ratio));
    const height = Math.max(1, Math.round(this.height * this.ratio));
    if (context.canvas.width !== width || context.canvas.height !== height) {
      Object.assign(context.canvas, { width, height });
    }
    context.setTransform(width / this.width, 0, 0, height / this.height, 0, 0);
    context.clearRect(0, 0, this.width, this.height);
    context.globalAlpha = 1;
  }

  colour(name) {
    if (!this.colours.has(name)) this.colours.set(name, this.style.getPropertyValue(`--${name}`));
    return this.colours.get(name);
  }

  run(context, op) {
    // Only these two change what the lines below do not set again.
    const scoped = op.op === "curve" || op.upright;
    if (scoped) context.save();
    if (op.colour) context.strokeStyle = context.fillStyle = this.colour(op.colour);
    context.globalAlpha = op.alpha ?? 1;
    context.lineWidth = op.width ?? 1;
    context.lineCap = context.lineJoin = "round";
    context.setLineDash(op.dash ?? []);
    context.beginPath();
    this[op.op](context, op);
    if (scoped) context.restore();
  }

  lines(context, { lines, crisp }) {
    const thickness = Math.max(1, Math.floor(this.ratio));
    const snap = (v) => (crisp ? (Math.round(v * this.ratio) + thickness / 2) / this.ratio : v);
    if (crisp) context.lineWidth = thickness / this.ratio;
    for (const line of lines) {
      context.moveTo(snap(line[0]), snap(line[1]));
      for (let i = 2; i < line.length; i += 2) context.lineTo(snap(line[i]), snap(line[i + 1]));
    }
    context.stroke();
  }

  texts(context, { items, align, bold, upright, halo }) {
    context.font = `${bold ? 600 : 400} ${this.frame.em}px ${this.font}`;
    context.textAlign = align;
    context.textBaseline = "middle";
    if (upright) context.rotate(-Math.PI / 2);
    for (const [x, y, text] of items) {
      const at = upright ? [-y, x] : [x, y];
      if (halo) this.backdrop(context, x, y, context.measureText(text).width);
      context.fillText(text, ...at);
    }
  }

  backdrop(context, x, y, width) {
    context.save();
    context.fillStyle = this.colour("paper");
    context.globalAlpha = 0.88;
    context.fillRect(x - 2, y - 0.6 * this.frame.em, width + 4, 1.2 * this.frame.em);
    context.restore();
  }

  markers(context, { at, shape, size, fill }) {
    for (const [x, y] of at) {
      for (const line of this.outlines[shape]) {
        context.moveTo(x + size * line[0], y + size * line[1]);
        for (let i = 2; i < line.length; i += 2) {
          context.lineTo(x + size * line[i], y + size * line[i + 1]);
        }
      }
    }
    context.fillStyle = this.colour(fill);
    context.fill();
    context.stroke();
  }

  cells(context, { codes, columns, colours }) {
    const [left, top, width, height] = this.frame.box;
    const rows = codes.length / columns;
    const snap = (v) => Math.round(v * this.ratio) / this.ratio;
    const x = (column) => snap(left + (width * column) / columns);
    const y = (row) => snap(top + height * (1 - row / rows));
    codes.forEach((code, i) => {
      const row = Math.floor(i / columns);
      const column = i % columns;
      context.fillStyle = this.colour(colours[code]);
      context.fillRect(x(column), y(row + 1), x(column + 1) - x(column), y(row) - y(row + 1));
    });
  }

  curve(context, op) {
    const [left, top, width, height] = this.frame.box;
    context.rect(left - 1, top - 1, width + 2, height + 2);
    context.clip();
    context.beginPath();
    const data = this.buffers[op.buffer];
    const key = `${op.colour} ${op.alpha}`;
    const scrolling = op.origin !== null && op.dash.length > 0;
    const before = scrolling ? this.dashes.get(key) : undefined;
    const { length, anchored, lastRow } = trace(context, data, op, this.frame, {
      ratio: this.ratio,
      thin: this.thin,
      footprints: op.trail && this.thin ? this.footprintsFor(context, key, data.length) : null,
      anchor: before ? before.row - op.origin : -1,
    });
    if (scrolling) {
      const period = op.dash.reduce((sum, part) => sum + part);
      const offset = anchored ? (before.phase - anchored) % period : 0;
      context.lineDashOffset = offset + period;
      this.dashes.set(key, { row: lastRow + op.origin, phase: offset + length });
    }
    if (op.filled) context.fill();
    else context.stroke();
  }

  footprintsFor(context, key, numbers) {
    const fresh = () => new Footprints(this.width, this.height, this.ratio);
    if (context !== this.base) return numbers > SHORT_TRAIL ? fresh() : null;
    if (!this.footprints.has(key)) this.footprints.set(key, fresh());
    return this.footprints.get(key);
  }
}

for (const query of ["(prefers-color-scheme: dark)", "(forced-colors: active)"]) {
  matchMedia(query).addEventListener("change", () => dispatchEvent(new Event("lv:restyle")));
}
