import { call, checkSize, request, stream } from "./api";
import { attempt, button, iconButton, messageOf, notify, prompt } from "./controls";
import { box, chooseFile, download, el } from "./dom";
import { toLink } from "./link";
import type { Store } from "./store";

const PAGE_SIZE = 12;

interface Entry {
  id: number;
  name: string;
  link: string;
}

export class GalleryPanel {
  private readonly search = el("input", { type: "search", placeholder: "Search", ariaLabel: "Search the gallery" });
  private readonly cards = box("cards");
  private readonly newer = button("Newer", () => this.list(this.pages.slice(0, -1)));
  private readonly older = button("Older", () => this.list([...this.pages, this.next ?? 0]));
  private readonly pager = box("row", this.newer, this.older);
  readonly element = box(
    "stack",
    prompt("Name this view", "Save view", (name) => this.save(name)),
    this.search,
    this.cards,
    this.pager,
    box(
      "row",
      button("Export gallery", async () => download(await (await request("gallery/export")).blob(), "gallery.json")),
      button("Import gallery…", () => chooseFile((file) => attempt(() => this.import(file)))),
    ),
  );
  /** Where each page after the first began, up to the one on show. */
  private pages: number[] = [];
  private next?: number;
  private listing?: AbortController;

  constructor(
    private readonly store: Store,
    private readonly onOpen: () => void,
  ) {
    this.search.oninput = () => attempt(() => this.list([]));
  }

  async list(pages = this.pages): Promise<void> {
    this.listing?.abort();
    const { signal } = (this.listing = new AbortController());
    const query = { search: this.search.value, before: pages.at(-1) ?? "", count: PAGE_SIZE };
    const { entries, next } = await call<{ entries: Entry[]; next?: number }>("gallery", { query, signal });
    if (entries.length === 0 && pages.length > 0) return this.list(pages.slice(0, -1));
    this.pages = pages;
    this.next = next;
    this.newer.disabled = pages.length === 0;
    this.older.disabled = next === undefined;
    this.pager.hidden = this.newer.disabled && this.older.disabled;
    const images = entries.map(() => el("img", { alt: "" }));
    this.cards.replaceChildren(...entries.map((entry, i) => this.card(entry, images[i])));
    if (entries.length === 0) this.cards.append(el("p", {}, query.search ? "No name matches." : "Nothing saved yet."));
    // Two at a time leave the browser's other connections to the picture.
    const queue = entries.entries();
    const load = async () => {
      for (const [i, { id }] of queue) if (!signal.aborted) await this.loadThumbnail(id, images[i], signal);
    };
    void Promise.all([load(), load()]);
  }

  private async loadThumbnail(id: number, image: HTMLImageElement, signal: AbortSignal): Promise<void> {
    image.onload = () => URL.revokeObjectURL(image.src);
    await stream("gallery/thumbnail", { query: { id }, body: "", signal }, (head, bytes) => {
      if (head.type === "file") image.src = URL.createObjectURL(new Blob([bytes]));
    }).catch((error: unknown) => (image.title = messageOf(error)));
  }

  private card(entry: Entry, image: HTMLImageElement): HTMLElement {
    const open = () => attempt(() => this.store.open(entry.link).then(this.onOpen));
    const face = el(
      "button",
      { className: "face", title: entry.name, onclick: open },
      image,
      el("span", {}, entry.name),
    );
    const card = box("card", face);
    const rename = iconButton("pencil", "Rename", () => this.rename(entry, card));
    card.append(
      box(
        "tools",
        rename,
        iconButton("bin", "Delete", () => this.remove(entry)),
      ),
    );
    return card;
  }

  private async change(action: string, query: Record<string, string | number>): Promise<void> {
    await call(`gallery/${action}`, { query, body: "" });
    await this.list();
  }

  private rename({ id, name }: Entry, card: HTMLElement): void {
    const input = el("input", { value: name, ariaLabel: "New name", maxLength: 200 });
    input.onblur = () => setTimeout(() => input.remove());
    input.onchange = () => attempt(() => this.change("rename", { id, name: input.value }));
    input.onkeydown = (event) => {
      if (event.key === "Escape") input.value = name;
      if (event.key !== "Escape" && event.key !== "Enter") return;
      event.preventDefault();
      input.blur();
    };
    card.append(input);
    input.select();
    input.focus();
  }

  private async remove({ id, name }: Entry): Promise<void> {
    await this.change("delete", { id });
    notify(`Deleted ${name}`, ["Undo", () => this.change("restore", { id })]);
  }

  private async save(name: string): Promise<void> {
    await call("gallery/add", { query: { name }, body: toLink(this.store.settings) });
    this.search.value = "";
    await this.list([]);
  }

  private async import(file: File): Promise<void> {
    checkSize(file);
    const { added } = await call<{ added: number }>("gallery/import", { body: file });
    notify(`Added ${added} ${added === 1 ? "view" : "views"}.`);
    await this.list([]);
  }
}
