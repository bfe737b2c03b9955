/** What the BMC itself says of a part's health. */
import { dig, text } from "../snapshot/json.ts";
import { type FittedPart, valuesAt } from "./machine.ts";
import type { Level, Status } from "./types.ts";
import { OTHER_HEALTH } from "./vendors.ts";

const BEST_FIRST: readonly Status[] = ["unknown", "ok", "warning", "critical"];

export function severityOf(status: Status): number {
  return BEST_FIRST.indexOf(status);
}

export function worstOf(statuses: readonly Status[]): Status {
  return statuses.reduce((worst, status) => (severityOf(status) > severityOf(worst) ? status : worst), "unknown");
}

export function isBad(status: Status): status is Level {
  return status === "warning" || status === "critical";
}

export function statusFrom(value: unknown, words?: Readonly<Record<string, Status>>): Status {
  const word = text(value).toLowerCase();
  return BEST_FIRST.find((status) => status === word || status === dig(words, word)) ?? "unknown";
}

/** The worst that any view of the part states. */
export function healthOf({ kind, subjects }: FittedPart): Status {
  const sources = [{ kind, pointer: "Status/Health" }, { kind, pointer: "Status" }, ...OTHER_HEALTH];
  return worstOf(
    sources
      .filter((source) => source.kind === kind)
      .flatMap(({ pointer, words }) => valuesAt(subjects, pointer).map((value) => statusFrom(value, words))),
  );
}

const ROLLUPS = ["", "ProcessorSummary/", "MemorySummary/"].flatMap((holder) =>
  ["HealthRollup", "HealthRollUp", "Health"].map((key) => `${holder}Status/${key}`),
);

/** The worst health of the part and all that depends on it. */
export function rollupOf({ subjects }: FittedPart): Status {
  return worstOf(valuesAt(subjects, ...ROLLUPS).map((value) => statusFrom(value)));
}
