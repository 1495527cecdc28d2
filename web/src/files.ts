import { call, checkSize } from "./api";
import { attempt, choose, notify } from "./controls";
import type { Store } from "./store";

const PALETTE_FILE = /\.(map|ugr|ggr|gpl|kfp)$/i;

interface Opened {
  entries?: string[];
  link?: string;
  palette?: string;
  warnings?: string[];
}

/** A palette's file recolours the view, and any other replaces it. */
export async function openFile(store: Store, file: File, as = PALETTE_FILE.test(file.name) ? "palette" : "scene") {
  checkSize(file);
  const read = (entry: string | number) => call<Opened>("open", { query: { name: file.name, as, entry }, body: file });
  let opened = await read("");
  if (opened.entries) {
    const index = await choose(`Open which entry of ${file.name}?`, opened.entries);
    if (index === undefined) return;
    opened = await read(index + 1);
  }
  await (opened.link ? store.open(opened.link) : store.change({ palette: opened.palette }));
  notify([`Opened ${file.name}.`, ...(opened.warnings ?? [])].join("\n"));
}

export function acceptDrops(store: Store): void {
  const { classList } = document.body;
  addEventListener("dragover", (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    classList.add("dropping");
  });
  addEventListener("dragleave", () => classList.remove("dropping"));
  addEventListener("drop", (event) => {
    classList.remove("dropping");
    const file = event.dataTransfer?.files[0];
    if (!file) return;
    event.preventDefault();
    attempt(() => openFile(store, file));
  });
}
