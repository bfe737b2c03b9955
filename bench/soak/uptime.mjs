// One long-lived daemon, while a third of its BMCs go from one trouble to the next and its configuration changes.
import { setTimeout as sleep } from "node:timers/promises";
import { percentile, serve, until } from "../daemon.mjs";
import { atLeast, atMost, most, rounded, sum } from "./checks.mjs";
import { HistoryWatch } from "./history.mjs";
import { resourcesOf, scrapeFleet, untilAll } from "./scrape.mjs";
import { startSite } from "./site.mjs";
import { TROUBLES } from "./troubles.mjs";

// In seconds.
const TIMEOUT = 5;
const MAX_AGE = 10;
const SCRAPE_GAP = 3;
const RELOAD_GAP = 15;
/** In the whole fleet. The history then stays small beside the heap, whose growth is judged. */
const CHANGES_A_SECOND = 4;

function timingFor(interval) {
  // A reading is older than its crawl's end by up to a request, and its first missed read comes an interval later.
  const oldestReading = MAX_AGE + interval + TIMEOUT;
  return {
    interval,
    oldestReading,
    // Long enough for a series that is not withdrawn to be caught.
    trouble: oldestReading + 2 * SCRAPE_GAP,
    // A crawl that still hangs, the longest back-off, and two scrapes to see the result.
    recovery: 2 * TIMEOUT + 8 * interval + 2 * SCRAPE_GAP,
  };
}

const GROWTH_PERCENT = 10;
/** Each reload replaces one target in this many. */
const REPLACED_ONE_IN = 20;

/** Fewer requests in a refresh, so that two cores can make 200 a second and simulate the BMCs too. */
const EXCLUDES = ["/(Systems|Chassis|Managers)/[^/]+/(Memory|Processors|Storage|Simple|Ethernet|Network|PCIe)"];

function configure(site, reloads, interval) {
  const defaults = { interval: `${interval}s`, max_age: `${MAX_AGE}s`, discovery_interval: "5m", excludes: EXCLUDES };
  return site.writeConfig(defaults, ({ index }) => {
    const generation = Math.floor((reloads + index) / REPLACED_ONE_IN);
    return {
      timeout: `${TIMEOUT * 1000 - (generation % 2)}ms`,
      labels: { rack: `r${Math.floor((reloads + index) / 7)}` },
    };
  });
}

async function keepReloading({ timing, site, daemon, seen, isOver }) {
  for (await sleep(RELOAD_GAP * 1000); !isOver(); await sleep(RELOAD_GAP * 1000)) {
    configure(site, ++seen.reloads, timing.interval);
    daemon.child.kill("SIGHUP");
  }
}

/** A target has recovered when it is up, with all its series and a reading from after its trouble. */
async function keepTroubling(node, { timing, site, seen, isOver }) {
  const troubles = Object.entries(TROUBLES);
  await sleep(((node.index / site.nodes.length) * timing.trouble * 1000) / 2);
  for (let turn = node.index / 3; !isOver(); turn++) {
    const [name, trouble] = troubles[turn % troubles.length];
    const { badLogins } = node.bmc.stats;
    await trouble(node, timing.trouble * 1000);
    const end = performance.now();
    const isBack = () => node.isWhole && site.ageOf(node.shown.reading, end) <= 0;
    await until("a recovery", isBack, 2 * timing.recovery).catch(() => {});
    node.hardware.isListingLate = false;
    const seconds = (performance.now() - end) / 1000;
    seen.troubles.push({ name, seconds, badLogins: node.bmc.stats.badLogins - badLogins });
  }
}

async function observe({ site, daemon, seen, history }) {
  const [time, wall] = [performance.now(), Date.now() / 1000];
  const targets = await history.checking(() => scrapeFleet(daemon, site.nodes));
  for (const node of site.nodes) {
    const shown = targets.get(node.name);
    node.first ??= { ...shown, time };
    node.shown = { ...shown, time };
    node.isWhole = shown.up === 1 && shown.series === node.first.series;
    node.sessions = Math.max(node.sessions ?? 0, node.bmc.sessions.size);
    if (!node.isTroubled && !node.isWhole) seen.gaps++;
    if (shown.series > 0 && wall - shown.timestamp > MAX_AGE) seen.overdue++;
    if (shown.reading) seen.oldest = Math.max(seen.oldest || 0, site.ageOf(shown.reading, time));
  }
  seen.refreshes = sum(site.nodes.map(({ shown }) => shown.refreshes));
}

/** The second quarter of the run against the last. The first is for warming up. */
function flatness(samples) {
  const quarter = (from) => samples.slice((samples.length * from) / 4, (samples.length * (from + 1)) / 4);
  return Object.keys(samples[0]).map((name) => {
    const [early, late] = [1, 3].map((from) =>
      percentile(
        quarter(from).map((sample) => sample[name]),
        0.5,
      ),
    );
    return atMost(
      `Growth of ${name}, % (${rounded(early)} to ${rounded(late)})`,
      (late / early - 1) * 100,
      GROWTH_PERCENT,
    );
  });
}

function judge({ timing, site: { nodes }, seen }, wanted) {
  const [healthy, troubled] = [false, true].map((kind) => nodes.filter(({ isTroubled }) => isTroubled === kind));
  const share = ({ first, shown }) =>
    (shown.refreshes - first.refreshes) / ((shown.time - first.time) / 1000 / timing.interval);
  const recovery = (name) => most(seen.troubles.filter((turn) => turn.name === name).map(({ seconds }) => seconds));
  return [
    atLeast("Refreshes", seen.refreshes, wanted),
    ...flatness(seen.resources),
    atMost("Healthy targets: times seen down or short of a series", seen.gaps, 0),
    atMost("Healthy targets: crawl errors", sum(healthy.map(({ shown }) => shown.errors)), 0),
    atLeast("Healthy targets: refreshes made by the worst, % of those due", Math.min(...healthy.map(share)) * 100, 95),
    atMost("Most sessions on a healthy BMC", most(healthy.map(({ sessions }) => sessions)), 1),
    // A target that is replaced during an outage cannot log out.
    atMost("Most sessions on a troubled BMC", most(troubled.map(({ sessions }) => sessions)), 2),
    atMost("Most bad logins in one trouble", most(seen.troubles.map(({ badLogins }) => badLogins)), 1),
    atMost("Times that a snapshot was served past max_age", seen.overdue, 0),
    atMost("Oldest reading served, s", seen.oldest, timing.oldestReading),
    ...Object.keys(TROUBLES).map((name) => atMost(`Slowest recovery, s: ${name}`, recovery(name), timing.recovery)),
    atMost("Internal errors, and errors in the log", seen.logged + sum(nodes.map(({ shown }) => shown.bugs)), 0),
    // Past 12 s the daemon gives up by itself.
    atMost("Time to stop, s", seen.stopSeconds, 11),
    atMost("Sessions left on healthy BMCs after the stop", sum(healthy.map(({ bmc }) => bmc.sessions.size)), 0),
  ];
}

export async function soakUptime({ targets, refreshes, interval }, say) {
  const site = await startSite(targets, (index) => index % 3 === 0);
  const seen = {
    refreshes: 0,
    reloads: 0,
    gaps: 0,
    overdue: 0,
    oldest: Number.NaN,
    logged: 0,
    troubles: [],
    resources: [],
  };
  const daemon = await serve(configure(site, 0, 60), (line) => {
    if (/"level":"(info|warn)"/.test(line)) return;
    seen.logged++;
    say(line);
  });
  await untilAll(daemon, site.nodes, ({ up }) => up);

  // The first discoveries had the machine to themselves. This reload replaces every target.
  configure(site, 0, interval);
  daemon.child.kill("SIGHUP");
  const isUnderWay = ({ up, series, refreshes }) => up && series > 0 && refreshes >= 3;
  await untilAll(daemon, site.nodes, isUnderWay);

  const start = performance.now();
  // Twice what the healthy targets alone would need.
  const deadline = start + (2 * refreshes * interval * 1000) / ((targets * 2) / 3);
  const run = {
    timing: timingFor(interval),
    site,
    daemon,
    seen,
    history: new HistoryWatch(site, say),
    isOver: () => seen.refreshes >= refreshes || performance.now() > deadline,
  };
  await run.history.start(daemon, await scrapeFleet(daemon, site.nodes), targets / CHANGES_A_SECOND);
  await observe(run);
  let isCalm = false;
  const troubled = site.nodes.filter(({ isTroubled }) => isTroubled);
  void Promise.all([keepReloading(run), ...troubled.map((node) => keepTroubling(node, run))]).then(() => {
    isCalm = true;
  });
  for (let scrapes = 1; !isCalm; scrapes++) {
    await Promise.all([observe(run), sleep(SCRAPE_GAP * 1000)]);
    if (!run.isOver()) seen.resources.push(await resourcesOf(daemon));
    if (scrapes % 10 === 0)
      say(`${seen.refreshes} refreshes, ${JSON.stringify(seen.resources.at(-1), (_, v) => v.toFixed?.(0) ?? v)}`);
  }

  // A log is read on every tenth refresh.
  const historyChecks = await run.history.finish(daemon, 10 * interval + run.timing.recovery, "Troubles");
  const end = performance.now();
  await daemon.stop();
  seen.stopSeconds = (performance.now() - end) / 1000;
  await site.close();
  say(`${Math.round((end - start) / 1000)} s, ${seen.troubles.length} troubles, ${seen.reloads} reloads by SIGHUP`);
  return [...judge(run, refreshes), ...historyChecks];
}
