/** Errors of memory, processors and media count as a problem when their counter rises. A count at first sight is none. */
import type { Machine } from "../machine/machine.ts";
import { type Part, statedBy } from "../machine/part.ts";
import type { Evidence } from "./check.ts";
import { type ErrorCount, GRACE_MS, type Past } from "./past.ts";
import type { FindingName } from "./problem.ts";

const HOUR_MS = 3_600_000;
/** Long enough for the next shift to see it. */
const LASTS_MS = 7 * HOUR_MS;
const MOST_CORRECTED_IN_AN_HOUR = 10;

const COUNTERS = /^hw_(?:\w+_(ecc|parity|core|other)|drive_(read|write)|nvme_(media))_errors_total$/;
const ERROR_WORDS: Readonly<Record<string, string>> = { ecc: "ECC", other: "internal" };

/** A BMC that restarts may show 0 for a while. A count that soon returns to just what it was has not risen. */
function riseOf(last: ErrorCount, value: number, time: number): number {
  const hasReturned = last.fall?.[0] === value && time - last.fall[1] <= GRACE_MS;
  return hasReturned ? 0 : Math.max(0, value - last.value);
}

/** `elapsed` is the time since the last snapshot. The errors of a longer gap than an hour are spread over it. */
function counted(last: ErrorCount, value: number, time: number, elapsed: number): ErrorCount {
  if (value === last.value) return last;
  if (value < last.value) return { value, serial: last.serial, fall: [last.value, time] };
  const recent = (last.rises ?? []).filter(([, at]) => time - at < HOUR_MS);
  const errors = riseOf(last, value, time) * Math.min(1, HOUR_MS / elapsed);
  return {
    value,
    serial: last.serial,
    rises: [...recent, [errors, time] as const].slice(-MOST_CORRECTED_IN_AN_HOUR - 1),
  };
}

/** A sound drive corrects read errors all the time. One that it cannot correct is a sign of failure. */
function mediaWordingOf(what: string, severity: string, rise: number): Omit<Evidence, "reading"> | undefined {
  if (severity === "correctable") return undefined;
  return {
    severity: "warning",
    kind: "drive",
    says: rise === 1 ? `had an uncorrectable ${what} error` : `had ${rise} uncorrectable ${what} errors`,
    action: "Check that its data has another copy, and replace the drive if this goes on.",
  };
}

function wordingOf(
  what: string,
  isUncorrectable: boolean,
  rise: number,
  { rises = [] }: ErrorCount,
): Omit<Evidence, "reading"> | undefined {
  if (isUncorrectable)
    return {
      severity: "critical",
      says: rise === 1 ? `had an uncorrectable ${what} error` : `had ${rise} uncorrectable ${what} errors`,
      action: "Drain the machine, since data may be damaged, and replace the part.",
    };
  if (rises.reduce((sum, [errors]) => sum + errors, 0) <= MOST_CORRECTED_IN_AN_HOUR) return undefined;
  return {
    severity: "warning",
    says: `has corrected more than ${MOST_CORRECTED_IN_AN_HOUR} ${what} errors in an hour`,
    action: "Replace the part at the next maintenance if this goes on.",
  };
}

export interface Rises extends Pick<Past, "errorCounts"> {
  readonly evidence: readonly (readonly [Part, FindingName, Evidence])[];
}

export function risingErrors({ readings, snapshot }: Machine, past: Past): Rises {
  const time = snapshot.collectedAt ?? 0;
  // A counter that cannot be read for a while keeps its last count.
  const errorCounts = { ...past.errorCounts };
  const evidence: [Part, FindingName, Evidence][] = [];
  for (const [metric, family] of readings) {
    const [isCounter, chip, transfer, media = transfer] = COUNTERS.exec(metric) ?? [];
    if (!isCounter) continue;
    for (const reading of family) {
      const [{ part }, { severity = "" }] = [reading.claims[0], reading.labels];
      if (!part?.isFitted) continue;
      const key = `${metric} ${part.resource} ${severity}`;
      const [last, serial, value] = [errorCounts[key], statedBy(part, "serial"), reading.value];
      if (!last || (serial !== "" && serial !== last.serial)) {
        errorCounts[key] = { value, serial };
        continue;
      }
      const count = counted(last, value, time, Math.max(0, time - past.seenAt));
      errorCounts[key] = count;
      const rise = riseOf(last, value, time);
      if (rise <= 0) continue;
      const wording = chip
        ? wordingOf(ERROR_WORDS[chip] ?? chip, severity === "uncorrectable", rise, count)
        : mediaWordingOf(media ?? "", severity, rise);
      if (wording) evidence.push([part, chip ? "ecc" : "predicted", { ...wording, reading, until: time + LASTS_MS }]);
    }
  }
  return { errorCounts, evidence };
}
