import { clamp } from "./dom";
import type { Settings, Size } from "./link";
import type { View } from "./view";

/** A view at a size. */
export interface Frame {
  settings: Settings;
  view: View;
  size: Size;
}

/** The pixels of one frame, as far as they have come. */
export interface Layer extends Frame {
  canvas: HTMLCanvasElement;
  /** The size in pixels of its coarsest detail. */
  blur: number;
}

/** What an old layer gives a new frame. */
export interface Heritage {
  map: DOMMatrix;
  blur: number;
  /** The part of the new frame that it fills. */
  edges: { left: number; top: number; right: number; bottom: number };
  fills: boolean;
}

export const sameSize = (a: Size, b: Size) => a.width === b.width && a.height === b.height;

/** Undefined if the views are too far apart. */
export function heritage(old: Layer, { view, size }: Frame): Heritage | undefined {
  const map = old.view.mapTo(old.size, view, size);
  if (!map) return undefined;
  const upright = Math.abs(map.b) + Math.abs(map.c) < 1e-9 && map.a > 0 && map.d > 0;
  const across = (x: number) => (upright ? clamp(Math.round(map.a * x + map.e), 0, size.width) : 0);
  const down = (y: number) => (upright ? clamp(Math.round(map.d * y + map.f), 0, size.height) : 0);
  const edges = { left: across(0), top: down(0), right: across(old.size.width), bottom: down(old.size.height) };
  const fills = edges.right - edges.left === size.width && edges.bottom - edges.top === size.height;
  // Each copy costs a little sharpness.
  return { map, blur: old.blur * Math.max(1.2, Math.hypot(map.a, map.b)), edges, fills };
}
