import { stream } from "./api";
import { wideText } from "./decimal";
import { box, clamp, el } from "./dom";
import { Latest } from "./latest";
import { isGasket, toLink } from "./link";
import type { Picture } from "./picture";
import type { Store } from "./store";
import { MIDDLE, type Spot } from "./view";

/** A long coordinate loses its middle, since its end is what moves. */
const shortened = (text: string) => (text.length > 24 ? `${text.slice(0, 10)}…${text.slice(-9)}` : text);

/** The zoom and iteration limit, and the point and count under the pointer. */
export class Readout {
  private readonly zoom = el("b", { id: "zoom" });
  private readonly limit = el("span", { id: "limit" });
  private readonly point = el("span", { id: "point" });
  private readonly count = el("span", { id: "count" });
  readonly element = box("readout glass", this.zoom, this.limit, this.point, this.count);
  private readonly counts = new Latest();
  private spot = MIDDLE;

  constructor(
    private readonly store: Store,
    private readonly picture: Picture,
  ) {
    store.onChange(() => {
      this.counts.cancel();
      this.zoom.textContent = `${wideText(store.view.zoom, 3)}×`;
      this.count.textContent = "";
    });
    picture.onSettled(() => {
      const plan = isGasket(store.settings) ? undefined : picture.plan;
      this.limit.textContent = plan ? `${plan.iterations.toLocaleString("en")} iterations` : "";
      this.limit.title = plan?.method ?? "";
      this.follow(this.spot);
    });
  }

  follow(spot: Spot): void {
    this.spot = spot;
    const { settings, view } = this.store;
    const [re, im] = view.pointText(spot, 5).split(",").map(shortened);
    this.point.textContent = `${re} ${im.startsWith("-") ? "−" : "+"} ${im.replace("-", "")}i`;
    if (isGasket(settings) || !this.picture.settled) return;
    const size = this.store.size();
    const query = {
      x: clamp(Math.floor(size.width / 2 + spot.right * size.height + 1e-6), 0, size.width - 1),
      y: clamp(Math.floor(size.height * (0.5 - spot.up) + 1e-6), 0, size.height - 1),
    };
    this.counts.run(async (signal) => {
      const { count } = await stream<{ count: number }>("point", { query, body: toLink(settings, size), signal });
      this.count.textContent = count < 0 ? "inside" : `count ${count.toLocaleString("en")}`;
    });
  }
}
