/** What a target shows of its latest snapshot: its series, its diagnosis, and what the next refresh must read. */
import { isDeepStrictEqual } from "node:util";
import { causesIn, type Diagnosis, partKeyOf } from "../../diagnosis/problem.ts";
import { MachineBuilder } from "../../machine/builder.ts";
import type { Machine } from "../../machine/machine.ts";
import type { RuleSet } from "../../rules/rule-set.ts";
import { type Summary, summarize } from "../../series/machine-series.ts";
import { ReadingPatcher } from "../../series/patch-readings.ts";
import { renderFamilies, type TargetLabels } from "../../series/render.ts";
import { compress, NO_SERIES, type Rendered, withValues } from "../../series/rendered.ts";
import { atOnce, type Steps } from "../../snapshot/pace.ts";
import { sharedCopy } from "../../snapshot/shared-copies.ts";
import type { Needs, Snapshot } from "../../snapshot/snapshot.ts";
import { Judge } from "../history/judge.ts";
import { type Preview, previewOf } from "./preview.ts";

/**
 * Whether there is a new cause that calls for a look at what is read less often. A summary's part may be among that,
 * and so is the log that tells of a critical fault.
 */
function needsCloserLook(before: Diagnosis, after: Diagnosis): boolean {
  const urgentIn = (diagnosis: Diagnosis): string[] =>
    causesIn(diagnosis).flatMap((cause) =>
      cause.finding === "summary" || cause.severity === "critical" ? `${cause.severity} ${partKeyOf(cause)}` : [],
    );
  const known = new Set(urgentIn(before));
  return urgentIn(after).some((cause) => !known.has(cause));
}

/** A machine that had to be built again, as when a reading hovers around a threshold, will probably soon have to be again. */
const PATCHES_UNTIL_SETTLED = 5;

export class Published {
  readonly rules: RuleSet;
  readonly #builder: MachineBuilder;
  readonly #judge: Judge;
  #labels: TargetLabels;
  /** Undefined after an update that threw, when the builder may be ahead of the text. */
  #patcher: ReadingPatcher | undefined;
  #needs: Needs = { always: [], slow: [] };
  #readsAllNext = false;
  #patchesInARow = 0;
  #logEntries: readonly string[] = [];
  snapshot: Snapshot | undefined;
  summary: Summary | undefined;
  rendered: Rendered = NO_SERIES;
  invalidValues = 0;
  droppedSeries = 0;

  constructor(rules: RuleSet, labels: TargetLabels, judge: Judge = new Judge()) {
    this.rules = rules;
    this.#judge = judge;
    this.#labels = labels;
    this.#builder = new MachineBuilder(rules);
  }

  /** Cheap, since the work on each document is kept. The machine itself is too large to keep for a whole fleet. */
  *machine(): Steps<Machine | undefined> {
    return this.snapshot && (yield* this.#builder.copy().building(this.snapshot));
  }

  /** For a snapshot that is not whole yet. The work on its documents is kept for the first update. */
  *previewing(snapshot: Snapshot): Steps<Preview> {
    return yield* previewOf(yield* this.#builder.building(snapshot), this.rules, this.#labels);
  }

  get needs(): Needs {
    return this.#readsAllNext || this.#judge.isAwaitingParts
      ? { always: [...this.#needs.always, ...this.#needs.slow], slow: [] }
      : this.#needs;
  }

  relabel(labels: TargetLabels): void {
    if (isDeepStrictEqual(labels, this.#labels)) return;
    this.#labels = labels;
    const machine = atOnce(this.machine());
    if (machine) this.rendered = compress(renderFamilies(machine, this.rules, labels));
  }

  /** Returns false if more has changed than readings that decide nothing. */
  *#patch(snapshot: Snapshot, patcher: ReadingPatcher): Steps<boolean> {
    const last = this.snapshot;
    if (!last || !this.summary) return false;
    const haveSameGaps =
      snapshot.truncated === last.truncated &&
      isDeepStrictEqual(
        snapshot.errors.map(({ path }) => path),
        last.errors.map(({ path }) => path),
      );
    const haveSameLogs = this.#logEntries.every((path) => snapshot.documents.get(path) === last.documents.get(path));
    if (!haveSameGaps || !haveSameLogs) return false;
    const changes = snapshot.documents === last.documents ? new Map() : yield* this.#builder.changedValues(snapshot);
    const values = changes && patcher.newValues(changes);
    if (!changes || !values || !this.#judge.skips(snapshot.collectedAt ?? 0)) return false;
    this.rendered = withValues(this.rendered, values);
    this.summary = patcher.patch(this.summary, changes);
    const words = patcher.newWords(changes);
    if (words.size > 0) this.summary = { ...this.summary, diagnosis: this.#judge.reword(words) };
    this.snapshot = snapshot;
    return true;
  }

  /** All that is shown changes in one step, so a scrape sees the old snapshot or the new one. */
  *#rebuild(snapshot: Snapshot): Steps<ReadingPatcher> {
    const machine = yield* this.#builder.building(snapshot);
    yield;
    const families = renderFamilies(machine, this.rules, this.#labels);
    yield;
    const rendered = compress(families);
    yield;
    const { quotes, ...diagnosis } = yield* this.#judge.diagnose(machine);
    this.#logEntries = sharedCopy(machine.logEntries);
    this.rendered = rendered;
    this.#readsAllNext ||= this.summary !== undefined && needsCloserLook(this.summary.diagnosis, diagnosis);
    this.summary = summarize(machine, diagnosis);
    this.invalidValues = machine.invalid;
    this.droppedSeries = machine.dropped;
    this.snapshot = snapshot;
    yield;
    this.#needs = sharedCopy(machine.needs(diagnosis.findings.map(({ document }) => document)));
    yield;
    return new ReadingPatcher(machine, quotes);
  }

  update(snapshot: Snapshot): void {
    atOnce(this.updating(snapshot));
  }

  /** No other update, and no `relabel`, may begin until these steps have ended. */
  *updating(snapshot: Snapshot): Steps<void> {
    const patcher = this.#patcher;
    this.#patcher = undefined;
    if (snapshot.collectedAt !== this.snapshot?.collectedAt) this.#readsAllNext = false;
    const isFirst = !this.snapshot;
    const isPatched = patcher !== undefined && (yield* this.#patch(snapshot, patcher));
    this.#patcher = isPatched ? patcher : yield* this.#rebuild(snapshot);
    this.#patchesInARow = isPatched ? this.#patchesInARow + 1 : 0;
    if (isFirst || this.#patchesInARow === PATCHES_UNTIL_SETTLED) this.#builder.shrink();
  }
}
