// Daemons that are killed while they write their state, each starting from what the last one left.
import { existsSync, readdirSync, statSync, watch } from "node:fs";
import { join } from "node:path";
import { StateStore } from "../../dist/fleet/state/state-store.js";
import { serve, until } from "../daemon.mjs";
import { atLeast, atMost } from "./checks.mjs";
import { HistoryWatch } from "./history.mjs";
import { scrapeFleet, untilAll } from "./scrape.mjs";
import { startSite } from "./site.mjs";

const TARGETS = 20;
/** Both kinds of file are then written all the time. */
const BUSY = { interval: "200ms", discovery_interval: "1s", max_age: "400ms" };
/** The seconds from when a machine's change is forwarded to its next. */
const CHANGE_GAP = 0.5;

function untilReady(daemon) {
  return until("the stored state", async () => (await daemon.get("/-/ready")).startsWith("Ready"), 60);
}

/** Kills the daemon at the `nth` change in its folder. Returns whether that cut a write short. */
async function killWhileWriting(daemon, folder, nth) {
  const since = Date.now();
  let changes = 0;
  const watcher = watch(folder, (_, name) => {
    if (++changes >= nth && existsSync(join(folder, name))) daemon.child.kill("SIGKILL");
  });
  await until("a write", () => daemon.child.killed, 20).catch(() => {});
  watcher.close();
  await daemon.stop("SIGKILL");
  return readdirSync(folder).some((name) => name.endsWith(".tmp") && statSync(join(folder, name)).mtimeMs >= since);
}

export async function soakCrashes({ kills }, say) {
  const site = await startSite(TARGETS);
  const { nodes, stateDir } = site;
  const first = await serve(site.writeConfig({}));
  await untilAll(first, nodes, ({ up }) => up);
  const history = new HistoryWatch(site, say);
  await history.start(first, await scrapeFleet(first, nodes), CHANGE_GAP);
  await first.stop();

  const seen = { cut: 0, unreadable: 0 };
  for (let round = 0; round < kills; round++) {
    const daemon = await serve(site.writeConfig(BUSY));
    await untilReady(daemon);
    await history.checking(() => scrapeFleet(daemon, nodes));
    history.noteKill();
    if (await killWhileWriting(daemon, stateDir, 1 + ((round * 67) % 300))) seen.cut++;
    const store = new StateStore(stateDir, { warn: () => seen.unreadable++ });
    for (const { name } of nodes) if (!store.load(name)) seen.unreadable++;
  }

  const calm = await serve(site.writeConfig(BUSY));
  await untilReady(calm);
  await history.checking(() => scrapeFleet(calm, nodes));
  const historyChecks = await history.finish(calm, 30, "Kills");
  await calm.stop("SIGKILL");

  // With the BMCs silent, series can only come from the folder.
  for (const { bmc } of nodes) bmc.faults.add("reset");
  const last = await serve(site.writeConfig({ max_age: "1h" }));
  await untilReady(last);
  const restored = [...(await scrapeFleet(last, nodes)).values()].filter(({ reading }) => reading).length;
  await last.stop();
  await site.close();
  return [
    atLeast(`Kills that cut a write short, of ${kills}`, seen.cut, Math.ceil(kills / 2)),
    atMost("State files that did not open after a kill", seen.unreadable, 0),
    atLeast("Targets served from the state folder after the last kill", restored, TARGETS),
    ...historyChecks,
  ];
}
