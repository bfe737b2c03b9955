// Changes the machines' hardware, and holds the daemon's problems and history against what really happened.
import { closeSync, existsSync, fstatSync, openSync, readFileSync, readSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { until } from "../daemon.mjs";
import { atLeast, atMost } from "./checks.mjs";
import { SUPPLY } from "./hardware.mjs";
import { ADMIN_TOKEN } from "./site.mjs";

const POLL_MS = 200;
const EXAMPLES = 5;

/** An entry in the words of `Hardware.change`. */
function keyOf({ target, type, name, finding, before, after, message }) {
  const words = name === SUPPLY ? [finding, before, after] : [message];
  return [target, type, ...words].filter(Boolean).join(" ");
}

/** What is left of `keys` when each of `others` has cancelled one. */
function without(keys, others) {
  const counts = new Map();
  for (const key of others) counts.set(key, (counts.get(key) ?? 0) + 1);
  return keys.filter((key) => counts.set(key, (counts.get(key) ?? 0) - 1).get(key) < 0);
}

function parseLine(line) {
  try {
    return JSON.parse(line);
  } catch {
    return { type: "damaged", message: line };
  }
}

/** The oldest first. */
async function servedEntries(daemon) {
  const entries = [];
  for (let cursor = ""; cursor !== null; ) {
    const path = `/api/history?limit=1000${cursor && `&cursor=${cursor}`}`;
    const page = JSON.parse(await daemon.get(path, { authorization: `Bearer ${ADMIN_TOKEN}` }));
    entries.push(...page.entries);
    cursor = page.next_cursor;
  }
  return entries.reverse();
}

export class HistoryWatch {
  #site;
  #say;
  #timer;
  /** The entries that the history should have. */
  #owed = [];
  /** By target. `recorded` and `shown` count the changes that the history, and a scrape, are known to have reached. */
  #progress = new Map();
  #bytesRead = 0;
  #flaps = 0;
  #scrapedProblems = 0;

  constructor(site, say) {
    this.#site = site;
    this.#say = say;
  }

  /** From now on each machine changes `gap` seconds after its last change was forwarded, so that none can go unseen. */
  async start(daemon, targets, gap) {
    const { nodes } = this.#site;
    this.#owed = (await servedEntries(daemon)).map(keyOf);
    for (const { name, index } of nodes) {
      const dueAt = performance.now() + (index / nodes.length) * gap * 1000;
      this.#progress.set(name, { awaited: [], recorded: 0, shown: 0, dueAt, standing: targets.get(name).problems });
    }
    this.#timer = setInterval(() => {
      this.#readForwarded(gap);
      for (const node of nodes) this.#changeIfDue(node);
    }, POLL_MS);
  }

  #changeIfDue({ name, hardware }) {
    const progress = this.#progress.get(name);
    if (progress.awaited.length > 0 || performance.now() < progress.dueAt) return;
    progress.awaited = hardware.change().map((words) => `${name} ${words}`);
    this.#owed.push(...progress.awaited);
  }

  #newLines() {
    if (!existsSync(this.#site.forwardFile)) return [];
    const file = openSync(this.#site.forwardFile);
    const bytes = Buffer.alloc(fstatSync(file).size - this.#bytesRead);
    readSync(file, bytes, 0, bytes.length, this.#bytesRead);
    closeSync(file);
    const end = bytes.lastIndexOf("\n") + 1;
    this.#bytesRead += end;
    return bytes.toString("utf8", 0, end).split("\n").slice(0, -1);
  }

  #readForwarded(gap) {
    for (const entry of this.#newLines().map(parseLine)) {
      const progress = this.#progress.get(entry.target);
      if (!progress?.awaited.includes(keyOf(entry))) continue;
      progress.awaited = without(progress.awaited, [keyOf(entry)]);
      if (progress.awaited.length > 0) continue;
      progress.recorded++;
      progress.dueAt = performance.now() + gap * 1000;
    }
  }

  /** A change that a killed daemon had shown and not yet stored is found again by the next one. */
  noteKill() {
    for (const progress of this.#progress.values()) progress.shown = 0;
  }

  /** Runs `scrape`. The supply's problem must never go back to an earlier one, and the other problems must stay as they were. */
  async checking(scrape) {
    for (const progress of this.#progress.values()) progress.shown = Math.max(progress.shown, progress.recorded);
    const targets = await scrape();
    for (const { name, hardware } of this.#progress.size > 0 ? this.#site.nodes : []) {
      const [progress, { supplyProblem, problems }] = [this.#progress.get(name), targets.get(name)];
      const reached = hardware.problems.indexOf(supplyProblem, progress.shown);
      if (supplyProblem) this.#scrapedProblems++;
      if (reached >= 0 && String(problems.toSorted()) === String(progress.standing.toSorted()))
        progress.shown = reached;
      else if (++this.#flaps <= EXAMPLES)
        this.#say(
          `${name} shows [${[supplyProblem, problems]}], not [${[hardware.problems.at(-1), progress.standing]}]`,
        );
    }
    return targets;
  }

  #compare(where, entries) {
    const keys = entries.map(keyOf);
    const extra = without(keys, this.#owed);
    const isProblem = (key) => / problem_(began|ended) /.test(key);
    const faults = {
      "entries lost": without(this.#owed, keys),
      "problems that began or ended once too often": extra.filter(isProblem),
      "other entries doubled or made up": extra.filter((key) => !isProblem(key)),
      "ids out of sequence": entries.filter(({ id }, at) => id !== (entries[at - 1]?.id ?? 0) + 1).map(keyOf),
    };
    return Object.entries(faults).map(([what, found]) => {
      if (found.length > 0) this.#say(`${where}, ${what}: ${found.slice(0, EXAMPLES).join("; ")}`);
      return [`${where}: ${what}`, found.length];
    });
  }

  /** Makes no more changes, gives the last ones `seconds` to arrive, and judges. `phase` begins the name of each check. */
  async finish(daemon, seconds, phase) {
    clearInterval(this.#timer);
    const hasAll = () => {
      this.#readForwarded(0);
      return [...this.#progress.values()].every(({ awaited }) => awaited.length === 0);
    };
    await until("the last entries", hasAll, seconds).catch(() => {});
    // An entry that is doubled comes after the one that was waited for.
    await sleep(2000);
    const { forwardFile, nodes } = this.#site;
    const lines = existsSync(forwardFile) ? readFileSync(forwardFile, "utf8").split("\n").filter(Boolean) : [];
    const counts = [
      ["hw_problem: flaps", this.#flaps],
      ...this.#compare("/api/history", await servedEntries(daemon)),
      ...this.#compare("forward.file", lines.map(parseLine)),
    ];
    return [
      atLeast(`${phase}, entries that the machines gave cause for`, this.#owed.length, 5 * nodes.length),
      atLeast(`${phase}, times that a supply's problem was scraped`, this.#scrapedProblems, nodes.length),
      ...counts.map(([what, count]) => atMost(`${phase}, ${what}`, count, 0)),
    ];
  }
}
