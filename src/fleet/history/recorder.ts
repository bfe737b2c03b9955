/** Writes one target's history, and keeps in the journal what the next diagnosis and the next entries depend on. */
import type { Judgement } from "../../diagnosis/diagnose.ts";
import { NO_PAST, type Past } from "../../diagnosis/past.ts";
import { type Baseline, type Circumstances, follow } from "../../history/follow.ts";
import { allPartsIn, indexOf, NO_PARTS, type PartIndex } from "../../history/part-index.ts";
import type { ListedPart } from "../../inventory/types.ts";
import type { Machine } from "../../machine/machine.ts";
import type { Steps } from "../../snapshot/pace.ts";
import type { Journal } from "./journal.ts";

const MEMORY_VERSION = 1;

interface Memory {
  readonly version: number;
  /** The BMC, and what discovery was looking for. */
  readonly origin: string;
  readonly scope: string;
  /** Rises with each change. A stored snapshot has it too, and so shows whether it is older than the memory. */
  readonly revision: number;
  /** Whether the last crawl failed. The grace time after an outage then holds though the exporter restarts meanwhile. */
  readonly isDown?: boolean;
  readonly past: Past;
  readonly baseline: Baseline;
}

/** Time that passes is no reason to write, and neither is a message that quotes a moving reading. */
function essenceOf({ scope, isDown = false, past, baseline }: Memory): string {
  const findings = past.findings.map((finding) => ({ ...finding, message: "", says: "" }));
  return JSON.stringify([scope, isDown, { ...past, findings, seenAt: 0 }, baseline]);
}

export class Recorder {
  readonly #journal: Journal;
  readonly #target: string;
  readonly #origin: string;
  revision = 0;
  isDown = false;
  /** What the discovery was looking for that the memory rests on. */
  scope: string | undefined;
  partIndex: PartIndex = NO_PARTS;

  constructor(journal: Journal, target: string, origin: string) {
    this.#journal = journal;
    this.#target = target;
    this.#origin = origin;
  }

  /** What is known of another address is of another machine. */
  #memory(): Memory | undefined {
    const memory = this.#journal.memoryOf(this.#target) as Memory | undefined;
    return memory?.version === MEMORY_VERSION && memory.origin === this.#origin ? memory : undefined;
  }

  /**
   * Goes on from the journal's memory, and returns the past that the next diagnosis needs. After a crash the stored
   * snapshot may be ahead of the journal. Its revision is not used again, or it would later pass for a current one.
   */
  resume(storedRevision = 0): Past {
    const memory = this.#memory();
    this.revision = Math.max(memory?.revision ?? 0, storedRevision);
    this.isDown = memory?.isDown ?? false;
    this.scope = memory?.scope;
    if (memory) this.partIndex = indexOf(memory.baseline);
    return memory?.past ?? NO_PAST;
  }

  /** Unpacks the memory, so ask `partIndex` first whether it is worth it. */
  knownParts(): ListedPart[] {
    const memory = this.#memory();
    return memory ? allPartsIn(memory.baseline) : [];
  }

  noteOutage(): void {
    this.isDown = true;
    const memory = this.#memory();
    if (memory) this.#journal.record(this.#target, [], { ...memory, isDown: true });
  }

  /** It writes in its last step alone. */
  *record(machine: Machine, judgement: Judgement, time: number, circumstances: Circumstances): Steps<void> {
    const last = this.#memory();
    const { baseline, happenings } = yield* follow(last?.baseline, machine, judgement, circumstances);
    yield;
    const [origin, scope, revision] = [this.#origin, this.scope ?? "", this.revision + 1];
    const memory = {
      version: MEMORY_VERSION,
      origin,
      scope,
      revision,
      isDown: this.isDown,
      past: judgement.past,
      baseline,
    };
    if (last && happenings.length === 0 && essenceOf(last) === essenceOf(memory)) return;
    this.revision = revision;
    this.partIndex = indexOf(baseline);
    const stamp = { time: new Date(time).toISOString(), target: this.#target };
    this.#journal.record(
      this.#target,
      happenings.map((happening) => ({ ...stamp, ...happening })),
      memory,
    );
  }
}
