import type { Area } from "./api";

/** Most tiles have one size, and a new image for each would cost more than filling it. */
let scratch = new ImageData(1, 1);

/** Puts three bytes a pixel on a canvas. */
export function putPixels(pen: CanvasRenderingContext2D, { x, y, width, height }: Area, rgb: Uint8Array): void {
  if (scratch.width !== width || scratch.height !== height) scratch = new ImageData(width, height);
  const rgba = new Uint32Array(scratch.data.buffer);
  const bytes = new DataView(rgb.buffer, rgb.byteOffset, rgb.length);
  // Four bytes at a time, the spare one becoming the opacity. The last pixel has no spare one.
  const last = rgba.length - 1;
  for (let i = 0; i < last; ++i) rgba[i] = bytes.getInt32(3 * i, true) | (255 << 24);
  scratch.data.set(rgb.subarray(-3), 4 * last);
  scratch.data[4 * last + 3] = 255;
  pen.putImageData(scratch, x, y);
}
