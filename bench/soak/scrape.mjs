// Reads a scrape of the whole fleet.
import { setTimeout as sleep } from "node:timers/promises";
import { total, until } from "../daemon.mjs";
import { SENSOR, SUPPLY } from "./hardware.mjs";

const SAMPLE = /^(hw_\w+)\{(.*?target="(\w+)".*)\} (\S+)$/gm;

function note(target, name, labels, value) {
  const label = (key) => new RegExp(`\\b${key}="(.*?)"`).exec(labels)?.[1];
  // The supply and the log's entries come and go, and problems outlast their series.
  const isSupply = labels.includes(SUPPLY);
  if (name === "hw_problem" && isSupply) target.supplyProblem += label("finding");
  else if (name === "hw_problem") target.problems.push(["resource", "finding", "severity"].map(label).join(" "));
  else if (labels.includes('resource="') && !isSupply && !/^hw_(problem|log)/.test(name)) target.series++;
  if (name === "hw_up") target.up = value;
  if (name === "hw_snapshot_timestamp_seconds") target.timestamp = value;
  if (name === "hw_temperature_celsius" && labels.includes(SENSOR)) target.reading = value;
  if (name === "hw_crawls_total" && labels.includes('kind="refresh"')) target.refreshes += value;
  if (name === "hw_crawl_errors_total") target.errors += value;
  if (name === "hw_crawl_errors_total" && labels.includes('reason="internal"')) target.bugs += value;
}

/** What each target shows, by name. */
export async function scrapeFleet(daemon, nodes) {
  const nothing = () => ({ series: 0, refreshes: 0, errors: 0, bugs: 0, supplyProblem: "", problems: [] });
  const targets = new Map(nodes.map(({ name }) => [name, nothing()]));
  for (const [, name, labels, target, value] of (await daemon.get("/metrics")).matchAll(SAMPLE))
    note(targets.get(target), name, labels, Number(value));
  return targets;
}

/** Scrapes sparingly, until every target passes `check`. */
export function untilAll(daemon, nodes, check) {
  const probe = () => sleep(2000).then(async () => [...(await scrapeFleet(daemon, nodes)).values()].every(check));
  return until("every target", probe, 180);
}

export async function resourcesOf(daemon) {
  const { mib, text } = await daemon.usage();
  const active = (type) => Number(new RegExp(`^nodejs_active_resources\\{type="${type}"\\} (\\S+)`, "m").exec(text)[1]);
  return {
    "resident MiB": mib,
    "heap MiB": total(text, "nodejs_heap_size_used_bytes") / 2 ** 20,
    "sockets and files": total(text, "process_open_fds"),
    timers: active("Timeout"),
  };
}
