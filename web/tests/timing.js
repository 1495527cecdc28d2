// For the benchmark: prints a JSON line for each wheel step from a link, timed in the page.
import { launchBrowser, Server, settled } from "./explorer.js";

const [link, steps] = process.argv.slice(2);
const [browser, server] = await Promise.all([launchBrowser(), new Server().start()]);

function timeStep(canvas) {
  return new Promise((resolve) => {
    const start = performance.now();
    let first;
    const observer = new MutationObserver(() => {
      const { state } = canvas.dataset;
      if (state === "waiting") return;
      // Pixels are on the canvas by the next animation frame.
      first ??= new Promise((shown) => requestAnimationFrame(() => shown(performance.now() - start)));
      if (state === "drawing") return;
      observer.disconnect();
      const finished = performance.now() - start;
      first.then((time) => resolve({ state, first: Math.min(time, finished), finished }));
    });
    observer.observe(canvas, { attributeFilter: ["data-state"] });
    canvas.dispatchEvent(new WheelEvent("wheel", { deltaY: -60, clientX: 660, clientY: 330 }));
  });
}

try {
  const page = await browser.newPage({ viewport: { width: 1280, height: 720 } });
  await page.goto(`${server.address}#${link}`);
  await settled(page);
  for (let i = 0; i < Number(steps); ++i) {
    const times = await page.$eval("#picture", timeStep);
    if (times.state !== "settled") throw new Error("the frame failed");
    await page.waitForTimeout(500);
    console.log(JSON.stringify({ ...times, link: new URL(page.url()).hash.slice(1) }));
  }
} finally {
  await Promise.all([browser.close(), server.close()]);
}
