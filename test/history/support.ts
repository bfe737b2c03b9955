/** One target that is given snapshots by hand, with a journal in memory. */
import { pino } from "pino";
import { snapshotFrom } from "../../src/files/raw-package.ts";
import { Journal } from "../../src/fleet/history/journal.ts";
import { Judge } from "../../src/fleet/history/judge.ts";
import { Recorder } from "../../src/fleet/history/recorder.ts";
import { Published } from "../../src/fleet/series/published.ts";
import { causes, server } from "../diagnosis/support.ts";
import { BUILTIN_RULES, ROOT } from "../support/trees.ts";

export const MINUTE = 60_000;
export const seen = (...changeSets) => snapshotFrom(server(...changeSets));
export const failing = (path, ...changeSets) => ({
  ...seen(...changeSets),
  errors: [{ path: `${ROOT}/${path}`, reason: "http", message: "HTTP 500" }],
});

export class Watched {
  journal = new Journal(undefined, pino({ enabled: false }));
  time = 0;

  constructor(first = seen()) {
    this.restart();
    this.see(first, { isDiscovery: true });
  }

  restart({ scope = "usual", origin = "https://bmc", stored } = {}) {
    this.judge = new Judge(new Recorder(this.journal, "node", origin), scope, () => this.time);
    this.judge.resume(stored);
    this.published = new Published(BUILTIN_RULES, {}, this.judge);
    return this;
  }

  see(snapshot, { after = MINUTE, isDiscovery = false, followsOutage = false } = {}) {
    this.time += after;
    if (followsOutage) this.judge.noteOutage();
    this.judge.noteCrawl(isDiscovery);
    this.published.update({ ...snapshot, collectedAt: this.time });
    return this;
  }

  /** As after an event or a late reply, which leave the snapshot's time as it is. */
  seeBetweenCrawls(snapshot) {
    this.published.update({ ...snapshot, collectedAt: this.time });
    return this;
  }

  losesContact() {
    this.judge.noteOutage();
    return this;
  }

  get diagnosis() {
    return this.published.summary.diagnosis;
  }

  get causes() {
    return causes(this.diagnosis);
  }

  /** The oldest first. */
  get entries() {
    return this.journal.page({ limit: 1000 }).entries.toReversed();
  }

  get types() {
    return this.entries.map(({ type }) => type);
  }
}
