import { BadRequest, imageOf, stream, type Area, type Head } from "./api";
import { complain } from "./controls";
import { clamp, context, el } from "./dom";
import { pick, toLink, type Settings, type Size } from "./link";
import type { Store } from "./store";
import { MIDDLE, type Spot, type View } from "./view";

const MOST_SIDE = 8192;
/** During a gesture a frame gets this long to show something before the next replaces it. */
const PATIENCE_MS = 200;
/** Showing tiles more often than this takes time from computing them. */
const TILE_PAINT_MS = 100;

/** The pixels of one view, as far as they have come. */
interface Layer {
  canvas: HTMLCanvasElement;
  settings: Settings;
  view: View;
  /** The size in pixels of its coarsest detail. */
  blur: number;
}

interface Job {
  settings: Settings;
  view: View;
  size: Size;
  abort: AbortController;
  started: number;
  layer?: Layer;
  pixels: number;
  painted: number;
}

export function windowSize(): Size {
  const scale = Math.min(devicePixelRatio, 2, MOST_SIDE / Math.max(innerWidth, innerHeight));
  const side = (length: number) => Math.max(1, Math.round(length * scale));
  return { width: side(innerWidth), height: side(innerHeight) };
}

/** Keeps the canvas showing the store's scene: the old pixels move at once, and new ones replace them. */
export class Picture {
  readonly canvas = el("canvas", { id: "picture", tabIndex: 0, role: "img", ariaLabel: "The fractal" });
  readonly progress = el("progress", { id: "progress", ariaLabel: "Drawing" });
  /** Tiles nearest this come first. */
  focus: Spot = MIDDLE;
  plan?: { iterations: number; method: string };
  private readonly listeners: (() => void)[] = [];
  private layer?: Layer;
  private job?: Job;
  private waiting = 0;
  private painting = 0;

  constructor(private readonly store: Store) {
    store.onChange(() => this.refresh());
    addEventListener("resize", () => this.refresh());
  }

  get settled(): boolean {
    return this.canvas.dataset.state === "settled";
  }

  onSettled(listener: () => void): void {
    this.listeners.push(listener);
  }

  private refresh(): void {
    this.canvas.dataset.state = "waiting";
    this.paintSoon();
    clearTimeout(this.waiting);
    const rest = this.job && !this.job.layer ? this.job.started + PATIENCE_MS - performance.now() : 0;
    if (rest > 0) this.waiting = setTimeout(() => void this.draw(), rest);
    else void this.draw();
  }

  private async draw(): Promise<void> {
    clearTimeout(this.waiting);
    this.waiting = 0;
    this.job?.abort.abort();
    const { settings, view } = this.store;
    const size = windowSize();
    const job: Job = {
      settings,
      view,
      size,
      abort: new AbortController(),
      started: performance.now(),
      pixels: 0,
      painted: -Infinity,
    };
    this.job = job;
    this.progress.removeAttribute("value");
    this.progress.classList.add("busy");
    const query = {
      x: clamp(Math.floor(size.width / 2 + this.focus.right * size.height), 0, size.width - 1),
      y: clamp(Math.floor(size.height * (0.5 - this.focus.up)), 0, size.height - 1),
    };
    try {
      const call = { query, body: toLink(settings, size), signal: job.abort.signal };
      await stream("frame", call, (head, bytes) => this.take(job, head, bytes));
      if (this.job !== job) return;
      if (job.layer) job.layer.blur = 1;
      this.finish("settled");
      for (const listener of this.listeners) listener();
    } catch (error) {
      if (this.job !== job) return;
      complain(error);
      this.finish("failed");
      // A view past the end of precision gives way to the last that could be drawn.
      const last = this.layer?.settings;
      if (error instanceof BadRequest && last && last !== settings) this.store.show(last);
    }
  }

  private finish(state: string): void {
    this.job = undefined;
    this.paint();
    this.progress.value = 1;
    this.progress.classList.remove("busy");
    this.canvas.dataset.state = state;
  }

  private take(job: Job, head: Head, bytes: Uint8Array): void {
    if (this.job !== job) return;
    if (head.type === "plan") this.plan = head;
    if (head.type === "progress" && !job.layer && head.done > 0) this.progress.value = head.done;
    if (!job.layer && (head.type === "coarse" || head.type === "tile")) {
      this.layer = job.layer = this.startLayer(job, head.type === "coarse" ? head : undefined, bytes);
      if (this.waiting) void this.draw();
      else this.canvas.dataset.state = "drawing";
    }
    if (!job.layer) return;
    if (head.type === "tile") {
      context(job.layer.canvas).putImageData(imageOf(head, bytes), head.x, head.y);
      job.pixels += head.width * head.height;
    }
    if (performance.now() - job.painted < TILE_PAINT_MS) return;
    job.painted = performance.now();
    this.progress.value = job.pixels / (job.size.width * job.size.height);
    this.paintSoon();
  }

  /** The coarse pass, with the old picture over it if that is the sharper. */
  private startLayer(job: Job, coarse: (Area & { step: number }) | undefined, rgb: Uint8Array): Layer {
    const canvas = el("canvas", job.size);
    const pen = context(canvas);
    const old = this.layer;
    const map = old && this.sameFractal(old.settings, job.settings) && old.view.mapTo(old.canvas, job.view, job.size);
    // Each copy costs a little sharpness.
    const oldBlur = old && map ? old.blur * Math.max(1.2, Math.hypot(map.a, map.b)) : Infinity;
    const blur = Math.min(oldBlur, coarse?.step ?? Infinity);
    if (coarse) {
      const small = el("canvas", { width: coarse.width, height: coarse.height });
      context(small).putImageData(imageOf(coarse, rgb), 0, 0);
      pen.drawImage(small, 0, 0, coarse.width * coarse.step, coarse.height * coarse.step);
    }
    if (old && map && oldBlur === blur) {
      pen.setTransform(map);
      pen.drawImage(old.canvas, 0, 0);
    }
    return { canvas, settings: job.settings, view: job.view, blur };
  }

  private sameFractal(a: Settings, b: Settings): boolean {
    const moves = (name: string) =>
      this.store.table.some((info) => info.name === name && ["View", "Colour"].includes(info.group));
    const [first, second] = [a, b].map((settings) => toLink(pick(settings, (name) => !moves(name))));
    return first === second;
  }

  private paintSoon(): void {
    this.painting ||= requestAnimationFrame(() => this.paint());
  }

  private paint(): void {
    cancelAnimationFrame(this.painting);
    this.painting = 0;
    const size = windowSize();
    if (this.canvas.width !== size.width || this.canvas.height !== size.height) Object.assign(this.canvas, size);
    const { layer, store } = this;
    if (!layer) return;
    const pen = context(this.canvas);
    pen.resetTransform();
    pen.clearRect(0, 0, size.width, size.height);
    const same = layer.view === store.view && layer.canvas.width === size.width && layer.canvas.height === size.height;
    const map = !same && layer.view.mapTo(layer.canvas, store.view, size);
    if (map) pen.setTransform(map);
    pen.drawImage(layer.canvas, 0, 0);
  }
}
