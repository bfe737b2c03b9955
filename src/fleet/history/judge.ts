/** Diagnoses one target from one snapshot to the next, through restarts, outages and changes of its configuration. */
import { problemsOf } from "../../diagnosis/causes.ts";
import { diagnose, type Judgement } from "../../diagnosis/diagnose.ts";
import { afterOutage, duringOutage, NO_PAST, nextReviewOf, type Past, withoutParts } from "../../diagnosis/past.ts";
import type { Diagnosis, Finding } from "../../diagnosis/problem.ts";
import { reworded } from "../../diagnosis/quotes.ts";
import type { Machine } from "../../machine/machine.ts";
import type { Steps } from "../../snapshot/pace.ts";
import type { Recorder } from "./recorder.ts";

export class Judge {
  readonly #recorder: Recorder | undefined;
  readonly #now: () => number;
  /** What the target's discovery looks for now. */
  readonly #scope: string;
  #past: Past = NO_PAST;
  #accepted: string[] = [];
  #hasDiscovered = false;
  #isDown = false;
  #hadOutage = false;
  #isBehind = false;
  /** Whether a part is missing that the BMC may only be late to list. */
  isAwaitingParts = false;

  /** Without a recorder, nothing outlives the process. */
  constructor(recorder?: Recorder, scope = "", now: () => number = Date.now) {
    this.#recorder = recorder;
    this.#scope = scope;
    this.#now = now;
  }

  get revision(): number {
    return this.#recorder?.revision ?? 0;
  }

  /**
   * Whether the snapshot is older than what is remembered, as after a crash between the two writes. Judging it would undo
   * what has happened since, so the remembered problems stand until a discovery has read everything afresh.
   */
  get isBehind(): boolean {
    return this.#isBehind;
  }

  /** `stored` tells of the snapshot that the target starts from, if there is one. */
  resume(stored: { readonly revision: number; readonly scope: string } | undefined): void {
    if (!this.#recorder) return;
    this.#past = this.#recorder.resume(stored?.revision);
    this.#isDown = this.#recorder.isDown;
    this.#recorder.scope ??= stored?.scope ?? this.#scope;
    this.#isBehind = stored !== undefined && stored.revision < this.#recorder.revision;
  }

  /** Call it when a crawl has failed. */
  noteOutage(): void {
    if (!this.#isDown) this.#recorder?.noteOutage();
    this.#isDown = true;
  }

  /** Call it before the snapshot of a good crawl is judged. */
  noteCrawl(isDiscovery: boolean): void {
    this.#hasDiscovered ||= isDiscovery;
    this.#hadOutage ||= this.#isDown;
    this.#isDown = false;
    if (this.#recorder) this.#recorder.isDown = false;
  }

  /** The grace time is not renewed while a part is awaited, or a BMC that fails often would put the judgement off for ever. */
  #pastWithGrace(time: number): Past {
    if (this.#isDown) return duringOutage(this.#past, time);
    const isWaiting = this.isAwaitingParts && time < this.#past.settlesAt;
    return this.#hadOutage && !isWaiting ? afterOutage(this.#past, time) : this.#past;
  }

  get #hasNewScope(): boolean {
    return (this.#recorder?.scope ?? this.#scope) !== this.#scope;
  }

  /** Tells of a snapshot that differs from the last in nothing that matters. Returns false if it must be judged all the same. */
  skips(time: number): boolean {
    const isCatchingUp = this.#hasDiscovered && (this.#isBehind || this.#hasNewScope);
    if (isCatchingUp || this.#hadOutage || this.#accepted.length > 0 || time >= nextReviewOf(this.#past)) return false;
    this.#past = { ...this.#past, seenAt: time };
    return true;
  }

  /** The past and the history change in the last step alone. */
  *diagnose(machine: Machine): Steps<Diagnosis & Pick<Judgement, "quotes">> {
    this.#isBehind &&= !this.#hasDiscovered;
    if (this.#isBehind) return { findings: this.#past.findings, problems: problemsOf(this.#past.findings), quotes: [] };
    const hasNewScope = this.#hasNewScope;
    let past = this.#pastWithGrace(machine.snapshot.collectedAt ?? 0);
    // A part that new excludes leave out has not vanished.
    if (hasNewScope) past = withoutParts(past, (resource) => !this.#vanished(resource).length);
    const judgement = diagnose(machine, past);
    yield;
    if (this.#recorder && this.#hasDiscovered) this.#recorder.scope = this.#scope;
    if (this.#recorder)
      yield* this.#recorder.record(machine, judgement, this.#now(), { hasNewScope, accepted: this.#accepted });
    this.#past = judgement.past;
    this.#accepted = [];
    this.#hadOutage = false;
    if (!this.#isDown)
      this.isAwaitingParts = judgement.awaited.size > 0 && judgement.past.seenAt < judgement.past.settlesAt;
    return { findings: judgement.findings, problems: judgement.problems, quotes: judgement.quotes };
  }

  /** The last diagnosis with a new `says` for some findings, by their positions. Call it only after `skips` has agreed. */
  reword(words: ReadonlyMap<number, string>): Diagnosis {
    const findings = reworded(this.#past.findings, words);
    this.#past = { ...this.#past, findings };
    return { findings, problems: problemsOf(findings) };
  }

  #vanished(resource: string | undefined): Finding[] {
    return this.#past.findings.filter(
      (one) => one.finding === "vanished" && one.resource === (resource ?? one.resource),
    );
  }

  /** Stops missing one vanished part, or all of them, from the next diagnosis on. Returns the problems that this ends. */
  accept(resource: string | undefined): Finding[] {
    const ended = this.#vanished(resource);
    this.#accepted.push(...ended.map((one) => one.resource));
    this.#past = withoutParts(this.#past, (one) => this.#accepted.includes(one));
    return ended;
  }
}
