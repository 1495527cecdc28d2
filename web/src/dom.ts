type Child = Node | string;

/** Strings become text nodes, never markup. */
export function el<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

export const box = (className: string, ...children: Child[]) => el("div", { className }, ...children);
export const heading = (text: string) => el("h3", {}, text);
export const field = (label: string, ...controls: Child[]) =>
  el("label", { className: "field" }, el("span", {}, label), ...controls);
export const clamp = (value: number, least: number, most: number) => Math.min(most, Math.max(least, value));

const ICONS = {
  plus: "M12 5v14M5 12h14",
  minus: "M5 12h14",
  home: "M4 11l8-7 8 7M6 10v10h12V10",
  back: "M15 5l-7 7 7 7",
  forward: "M9 5l7 7-7 7",
  close: "M6 6l12 12M18 6L6 18",
  target: "M12 2v4M12 18v4M2 12h4M18 12h4M12 5a7 7 0 100 14 7 7 0 000-14M12 11.5v1",
  julia: "M12 12a2 2 0 012 2 3.5 3.5 0 01-6 1.5A6 6 0 0113 7a7 7 0 017 7M4 10a10 10 0 019-7",
  formula: "M5 20c3 0 3-3 4-8s1-8 4-8M6 10h7M14 13l6 7M20 13l-6 7",
  drop: "M12 3c4 5 6 8 6 11a6 6 0 01-12 0c0-3 2-6 6-11z",
  grid: "M4 4h7v7H4zM13 4h7v7h-7zM4 13h7v7H4zM13 13h7v7h-7z",
  share: "M12 15V3M8 7l4-4 4 4M5 12v8h14v-8",
  help: "M8.5 9a3.5 3.5 0 116 2.5c-1.5 1-2.5 1.5-2.5 3.5M12 19v.5",
  pencil: "M4 20l1-5L16 4l4 4L9 19z",
  bin: "M4 7h16M9 7V4h6v3M6 7l1 13h10l1-13",
};
export type Icon = keyof typeof ICONS;

export function icon(name: Icon): SVGElement {
  const space = "http://www.w3.org/2000/svg";
  const svg = document.createElementNS(space, "svg");
  svg.setAttribute("viewBox", "0 0 24 24");
  svg.appendChild(document.createElementNS(space, "path")).setAttribute("d", ICONS[name]);
  return svg;
}

export function context(canvas: HTMLCanvasElement): CanvasRenderingContext2D {
  const found = canvas.getContext("2d");
  if (!found) throw new Error("This browser cannot draw on a canvas.");
  return found;
}

export function download(file: Blob, name: string): void {
  const href = URL.createObjectURL(file);
  el("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export function chooseFile(take: (file: File) => void): void {
  const input = el("input", { type: "file" });
  input.onchange = () => input.files?.[0] && take(input.files[0]);
  input.click();
}
