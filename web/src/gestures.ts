import { box, clamp } from "./dom";
import type { Picture } from "./picture";
import type { Store } from "./store";
import { MIDDLE, spotAt, type Spot, type View } from "./view";

const DRAG_PIXELS = 5;
const HOLD_MS = 350;
const HOLD_DOUBLINGS_A_SECOND = 1.6;
const WHEEL_PIXELS_A_DOUBLING = 240;

interface Place {
  x: number;
  y: number;
}

/** What the pointers that are down have been doing since `starts`. */
interface Gesture {
  kind: "press" | "hold" | "pan" | "box" | "pinch";
  view: View;
  starts: Place[];
  /** 1 zooms in and -1 out. */
  direction: number;
  boxing: boolean;
}

const spotOf = ({ x, y }: Place) => spotAt(x, y, { width: innerWidth, height: innerHeight });
const between = (a: Place, b: Place) => ({ x: (a.x + b.x) / 2, y: (a.y + b.y) / 2 });
const distance = (a: Place, b: Place) => Math.hypot(a.x - b.x, a.y - b.y);

/** Mouse, pen and touch on the picture. */
export class Gestures {
  readonly outline = box("outline");
  /** Where a pointer last was over the picture. */
  pointer?: Spot;
  private readonly down = new Map<number, Place>();
  private gesture?: Gesture;
  private holdTimer = 0;

  constructor(
    private readonly store: Store,
    private readonly picture: Picture,
    private readonly onPoint: (spot: Spot) => void,
  ) {
    const { canvas } = picture;
    this.outline.hidden = true;
    canvas.onpointerdown = (event) => this.press(event);
    canvas.onpointermove = (event) => this.move(event);
    canvas.onpointerup = canvas.onpointercancel = (event) => this.release(event);
    canvas.onpointerleave = () => (picture.focus = MIDDLE);
    canvas.oncontextmenu = (event) => event.preventDefault();
    canvas.addEventListener("wheel", (event) => this.wheel(event), { passive: false });
  }

  private point(event: MouseEvent): Place {
    const place = { x: event.clientX, y: event.clientY };
    this.pointer = this.picture.focus = spotOf(place);
    this.onPoint(this.pointer);
    return place;
  }

  private wheel(event: WheelEvent): void {
    event.preventDefault();
    // Lines or pages in place of pixels; a touchpad's pinch comes with Ctrl and small steps.
    const pixels = event.deltaY * [1, 40, 400][event.deltaMode] * (event.ctrlKey ? 4 : 1);
    if (pixels === 0) return;
    // The zoom first, so that nothing is asked about the view that is being left.
    this.picture.focus = spotOf({ x: event.clientX, y: event.clientY });
    this.store.zoom(clamp(-pixels / WHEEL_PIXELS_A_DOUBLING, -1, 1), this.picture.focus);
    this.point(event);
  }

  private begin(kind: Gesture["kind"], event: PointerEvent): Gesture {
    clearTimeout(this.holdTimer);
    this.outline.hidden = true;
    const direction = event.button === 2 || event.altKey ? -1 : 1;
    this.gesture = { kind, view: this.store.view, starts: [...this.down.values()], direction, boxing: event.shiftKey };
    return this.gesture;
  }

  private press(event: PointerEvent): void {
    this.picture.canvas.setPointerCapture(event.pointerId);
    this.down.set(event.pointerId, this.point(event));
    const gesture = this.begin(this.down.size > 1 ? "pinch" : "press", event);
    if (gesture.kind === "press" && !gesture.boxing) this.holdTimer = setTimeout(() => this.hold(gesture), HOLD_MS);
  }

  private hold(gesture: Gesture): void {
    gesture.kind = "hold";
    let last = performance.now();
    const step = () => {
      if (this.gesture !== gesture) return;
      const now = performance.now();
      this.store.zoom((gesture.direction * HOLD_DOUBLINGS_A_SECOND * Math.min(now - last, 100)) / 1000, this.pointer);
      last = now;
      requestAnimationFrame(step);
    };
    requestAnimationFrame(step);
  }

  private move(event: PointerEvent): void {
    const place = this.point(event);
    const gesture = this.gesture;
    if (!gesture || !this.down.has(event.pointerId)) return;
    this.down.set(event.pointerId, place);
    const [start, secondStart] = gesture.starts;
    if (gesture.kind === "press" && distance(start, place) > DRAG_PIXELS) {
      clearTimeout(this.holdTimer);
      gesture.kind = gesture.boxing ? "box" : "pan";
    }
    if (gesture.kind === "pan") {
      const shift = { right: (start.x - place.x) / innerHeight, up: (place.y - start.y) / innerHeight };
      this.store.show(gesture.view.panned(shift));
    } else if (gesture.kind === "box") {
      this.outline.hidden = false;
      Object.assign(this.outline.style, {
        left: `${Math.min(start.x, place.x)}px`,
        top: `${Math.min(start.y, place.y)}px`,
        width: `${Math.abs(start.x - place.x)}px`,
        height: `${Math.abs(start.y - place.y)}px`,
      });
    } else if (gesture.kind === "pinch") {
      const [first, second] = this.down.values();
      const doublings = Math.log2(Math.max(1, distance(first, second)) / Math.max(1, distance(start, secondStart)));
      this.store.show(
        gesture.view.zoomed(doublings, spotOf(between(start, secondStart)), spotOf(between(first, second))),
      );
    }
  }

  private release(event: PointerEvent): void {
    const gesture = this.gesture;
    const place = this.down.get(event.pointerId);
    if (!gesture || !place) return;
    this.down.delete(event.pointerId);
    this.begin(this.down.size > 1 ? "pinch" : "pan", event);
    if (this.down.size > 0) return;
    this.gesture = undefined;
    if (event.type === "pointercancel") return;
    const [start] = gesture.starts;
    if (gesture.kind === "press") this.store.zoom(gesture.direction, spotOf(place));
    if (gesture.kind === "box" && distance(start, place) > DRAG_PIXELS) {
      const share = Math.max(Math.abs(start.x - place.x) / innerWidth, Math.abs(start.y - place.y) / innerHeight);
      this.store.show(gesture.view.zoomed(-Math.log2(share), spotOf(between(start, place)), MIDDLE));
    }
    this.store.record();
  }
}
