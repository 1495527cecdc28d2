import { stream } from "./api";
import { attempt, button, notify } from "./controls";
import { box, chooseFile, download, el, field, heading } from "./dom";
import { when } from "./fields";
import { openFile } from "./files";
import { commandLine, isGasket, toLink, type Size } from "./link";
import type { Store } from "./store";

export async function copy(text: string, what: string): Promise<void> {
  // A page that is not on this machine has no clipboard.
  if (!isSecureContext) return void window.prompt(`Copy the ${what}:`, text);
  await navigator.clipboard.writeText(text);
  notify(`Copied the ${what}.`);
}

export const browse = (store: Store) => chooseFile((file) => attempt(() => openFile(store, file)));

/** Links, command lines and files. */
export class SharePanel {
  private readonly width = el("input", { type: "number", min: "1", ariaLabel: "Width" });
  private readonly height = el("input", { type: "number", min: "1", ariaLabel: "Height" });
  private readonly format = el("select", { ariaLabel: "Format" });
  private readonly samples = el("select", { ariaLabel: "Smoothing" });
  private readonly progress = el("progress", { ariaLabel: "Exporting" });
  private readonly starter = button("Export", () => this.export(), "primary");
  private readonly running = box(
    "row",
    this.progress,
    button("Cancel", () => this.abort?.abort()),
  );
  private abort?: AbortController;
  private formats = "";
  readonly element: HTMLElement;

  constructor(private readonly store: Store) {
    const scales = [1, 2, 4, 8].map((scale) => button(`${scale}×`, () => this.setWidth(scale * store.size().width)));
    this.samples.append(new Option("As on screen", ""), ...[2, 3, 4].map((n) => new Option(`${n} × ${n}`, String(n))));
    this.running.hidden = true;
    this.width.oninput = () => this.setWidth(this.width.valueAsNumber);
    this.height.oninput = () => (this.width.valueAsNumber = Math.round(this.height.valueAsNumber * this.aspect) || 1);
    this.element = box(
      "stack",
      box(
        "row",
        button("Copy link", () => copy(store.address, "link")),
        button("Copy command", () => copy(commandLine(store.settings, store.size()), "command")),
      ),
      heading("Export"),
      box("row", ...scales),
      field("Width", this.width),
      field("Height", this.height),
      when(store, () => !isGasket(store.settings), field("Smoothing", this.samples)),
      field("Format", this.format),
      this.starter,
      this.running,
      heading("Open"),
      el("p", {}, "Drop a Cardioid picture, a scene, a palette or another program’s location anywhere on the page."),
      button("Open a file…", () => browse(store)),
    );
    store.onChange(() => this.listFormats());
    addEventListener("resize", () => this.setWidth(this.width.valueAsNumber));
    this.setWidth(2 * store.size().width);
  }

  private get aspect(): number {
    const { width, height } = this.store.size();
    return width / height;
  }

  /** The sides keep the window's shape, and so its framing. */
  private setWidth(width: number): void {
    this.width.valueAsNumber = width;
    this.height.valueAsNumber = Math.round(width / this.aspect) || 1;
  }

  private listFormats(): void {
    const { formats, sceneFormats, gasketFormats } = this.store.catalog;
    const all = isGasket(this.store.settings) ? gasketFormats : [...formats, ...sceneFormats];
    if (all.join() !== this.formats) this.format.replaceChildren(...all.map((name) => new Option(name)));
    this.formats = all.join();
  }

  private async export(): Promise<void> {
    const size: Size = { width: this.width.valueAsNumber || 0, height: this.height.valueAsNumber || 0 };
    const format = this.format.value;
    let { settings } = this.store;
    if (this.samples.value && !isGasket(settings)) settings = { ...settings, samples: this.samples.value };
    const { signal } = (this.abort = new AbortController());
    const pieces: Blob[] = [];
    this.progress.removeAttribute("value");
    this.setRunning(true);
    try {
      const call = { query: { format }, body: toLink(settings, size), signal };
      const { warnings } = await stream<{ warnings: string[] }>("export", call, (head, bytes) => {
        if (head.type === "progress" && head.done > 0) this.progress.value = head.done;
        if (head.type === "file") pieces.push(new Blob([bytes]));
      });
      download(new Blob(pieces), `cardioid.${format}`);
      notify([`Exported cardioid.${format}.`, ...warnings].join("\n"));
    } finally {
      this.setRunning(false);
    }
  }

  private setRunning(running: boolean): void {
    this.starter.hidden = running;
    this.running.hidden = !running;
  }
}
