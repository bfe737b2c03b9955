// The console in Chromium on a large fleet, and how long a scrape waits meanwhile.
import { fork } from "node:child_process";
import { once } from "node:events";
import { launchChromium } from "../scripts/chromium.mjs";
import { ADMIN_TOKEN, percentile } from "./daemon.mjs";
import { longestScrapeDuring } from "./scraper.mjs";

const ROUNDS = Number(process.env.ROUNDS ?? 5);

/** Runs in the page. Gives the page's clock at the frame after `count` elements match. */
async function painted([selector, count]) {
  const frame = () => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
  for (const end = performance.now() + 60_000; document.querySelectorAll(selector).length !== count; await frame())
    if (performance.now() > end) throw new Error(`waited for ${count} of ${selector}`);
  await frame();
  return performance.now();
}

export async function consoleSpeed() {
  const targets = Number(process.env.TARGETS ?? 5000);
  const daemon = fork(new URL("console-fleet.mjs", import.meta.url), [targets], { execArgv: ["--expose-gc"] });
  const [{ url, serial, indexBytes }] = await once(daemon, "message");
  const browser = await launchChromium();
  try {
    const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
    await page.goto(`${url}/#token=${ADMIN_TOKEN}`);
    async function timed(act, selector, count = 1) {
      const start = await page.evaluate(() => performance.now());
      await act();
      return (await page.evaluate(painted, [selector, count])) - start;
    }
    const ROWS = "[aria-label=Targets] tbody tr";
    const search = (text) => () => page.locator("input[type=search]").fill(text);
    const open = (hash) => () => page.evaluate((to) => location.assign(to), hash);
    const works = {
      async "first paint, with the problems"() {
        await page.reload({ waitUntil: "commit" });
        return page.evaluate(painted, [".group:first-of-type", 1]);
      },
      "search for a name": () => timed(search(`node${targets - 1}`), ROWS),
      "clear the search": () => timed(search(""), ROWS, Math.min(100, targets)),
      "search for a part's serial": () => timed(search(serial), '[aria-label="Parts with that number"]'),
      "all tiles": () => timed(open("#/tiles?color=inlet"), ".tile", targets),
      firmware: () => timed(open("#/firmware"), "section:first-of-type > .versions"),
      "first page of drives": () => timed(open("#/parts"), "[aria-label=Parts]"),
    };
    const rounds = Object.fromEntries(Object.keys(works).map((name) => [name, { times: [], scrapes: [] }]));
    for (let round = 0; round < ROUNDS; round++) {
      await open("#/")();
      for (const [name, work] of Object.entries(works)) {
        const { times, scrapes } = rounds[name];
        const { longestMs } = await longestScrapeDuring(`${url}/metrics?target=node0`, async () =>
          times.push(await work()),
        );
        scrapes.push(longestMs);
      }
    }
    console.log(`${targets} targets, with ${Math.round(indexBytes)} bytes of part index each`);
    const row = ({ times, scrapes }) => ({
      "median, ms": Math.round(percentile(times, 0.5)),
      "longest scrape, ms": Math.max(...scrapes),
    });
    return Object.fromEntries(Object.entries(rounds).map(([name, measured]) => [name, row(measured)]));
  } finally {
    await browser.close();
    daemon.kill("SIGKILL");
  }
}
