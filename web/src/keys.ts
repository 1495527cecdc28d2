import { attempt } from "./controls";
import { box, el, heading } from "./dom";

/** What it does, and the action of each of its keys. */
export type Shortcut = [help: string, actions: Record<string, () => unknown>];

const KEY_NAMES: Partial<Record<string, string>> = {
  ArrowLeft: "←",
  ArrowRight: "→",
  ArrowUp: "↑",
  ArrowDown: "↓",
  Escape: "Esc",
};

const GESTURES = [
  ["Zoom in", "Click, scroll or pinch"],
  ["Zoom out", "Right-click or Alt-click"],
  ["Keep zooming", "Press and hold"],
  ["Move", "Drag"],
  ["Zoom to a box", "Shift-drag"],
];

export function listenForKeys(shortcuts: Shortcut[]): void {
  const actions = new Map(shortcuts.flatMap(([, keys]) => Object.entries(keys)));
  addEventListener("keydown", (event) => {
    const typing = event.target instanceof Element && event.target.closest("input, textarea, select");
    if (event.defaultPrevented || event.ctrlKey || event.metaKey || event.altKey) return;
    if (document.querySelector("dialog") || (typing && event.key !== "Escape")) return;
    const key = event.key === "=" ? "+" : event.key;
    const action = actions.get(key.length === 1 ? key.toUpperCase() : key);
    if (!action) return;
    event.preventDefault();
    attempt(action);
  });
}

export function helpPanel(shortcuts: Shortcut[]): HTMLElement {
  const line = (help: string, ...how: (Node | string)[]) => box("line", help, el("span", {}, ...how));
  return box(
    "stack",
    ...GESTURES.map(([help, how]) => line(help, how)),
    heading("Keys"),
    ...shortcuts.map(([help, keys]) =>
      line(help, ...Object.keys(keys).map((key) => el("kbd", {}, KEY_NAMES[key] ?? key))),
    ),
  );
}
