import { attempt, iconButton } from "./controls";
import { box, el, icon, type Icon } from "./dom";

interface Panel {
  tab: HTMLElement;
  content: HTMLElement;
  onOpen?: () => unknown;
}

/** The bar of tabs, and the one panel that is open. */
export class Panels {
  readonly bar = el("nav", { className: "bar glass", ariaLabel: "Panels" });
  private readonly title = el("h2");
  private readonly body = box("body");
  readonly element = el("aside", { className: "panel glass", hidden: true });
  private readonly panels = new Map<string, Panel>();
  private current?: string;

  /** `onShow` is told the name of the open panel, if there is one, at each change. */
  constructor(private readonly onShow: (name?: string) => void) {
    this.bar.append(el("h1", {}, el("img", { src: "icon.svg", alt: "" }), "Cardioid"));
    this.element.append(
      el(
        "header",
        {},
        this.title,
        iconButton("close", "Close", () => this.show(), "Esc"),
      ),
      this.body,
    );
  }

  add(name: string, picture: Icon, content: HTMLElement, onOpen?: () => unknown): void {
    const tab = el("button", { ariaExpanded: "false", onclick: () => this.toggle(name) }, icon(picture), name);
    this.bar.append(tab);
    this.panels.set(name, { tab, content, onOpen });
  }

  toggle(name: string): void {
    this.show(name === this.current ? undefined : name);
  }

  /** Without a name, closes the panel. */
  show(name?: string): void {
    this.current = name;
    this.onShow(name);
    for (const [key, { tab }] of this.panels) tab.ariaExpanded = String(key === name);
    const panel = this.panels.get(name ?? "");
    this.element.hidden = !panel;
    if (!panel) return;
    this.title.textContent = name ?? "";
    this.body.replaceChildren(panel.content);
    this.body.scrollTop = 0;
    attempt(() => panel.onOpen?.());
  }
}
