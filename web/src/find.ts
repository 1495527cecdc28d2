import { stream } from "./api";
import { notify } from "./controls";
import { toLink } from "./link";
import type { Store } from "./store";

/** Returns the action that dives to the view's minibrot. Moving, or asking again, cancels the search. */
export function minibrotFinder(store: Store): () => Promise<void> {
  let search: AbortController | undefined;
  store.onChange(() => search?.abort());
  return async () => {
    search?.abort();
    const own = (search = new AbortController());
    const dismiss = notify("Looking for a minibrot…", ["Cancel", () => own.abort()], true);
    const call = { body: toLink(store.settings, store.size()), signal: own.signal };
    const { link, period } = await stream<{ link: string; period: number }>("find", call).finally(dismiss);
    await store.open(link);
    notify(`Found a minibrot of period ${period.toLocaleString("en")}.`);
  };
}
