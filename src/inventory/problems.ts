/** All that is wrong with a machine, in the order in which to look at it. */
import { healthOf, isBad, rollupOf, severityOf, worstOf } from "./health.ts";
import { modelOf, serialOf, slotOf } from "./identity.ts";
import { type FittedPart, firstText, itemsAt, type Machine } from "./machine.ts";
import type { Level, Problem, Verdict } from "./types.ts";
import { faultySubsystems } from "./vendors.ts";
import type { Verdicts } from "./verdicts.ts";

/** Kinds that mostly suffer from a fault elsewhere, from the nearest to it to the farthest. All others come first. */
const AFFECTED = [
  ..."component temperature voltage sensor port network_port redundancy volume storage_controller".split(" "),
  ..."firmware storage switch pdu cooling_unit manager chassis system".split(" "),
];

function problemOf(part: FittedPart, verdict: Verdict): Problem {
  const { kind, name, resource } = part;
  const model = modelOf(part) || firstText(part.subjects, "PartNumber");
  return { kind, name, resource, slot: slotOf(part), model, serial: serialOf(part), ...verdict };
}

function healthMessage({ subjects }: FittedPart, level: Level): string {
  const reason = firstText(itemsAt(subjects, "Status/Conditions"), "Message");
  const health = `The BMC reports its health as ${level}`;
  const subsystems = subjects.flatMap(faultySubsystems).join(", ");
  return reason ? `${health}: ${reason}` : `${health}${subsystems && `, and points to: ${subsystems}`}.`;
}

/** A verdict as bad as the health says why, and so stands in for it. */
function findingsOn(part: FittedPart, verdicts: readonly Verdict[]): readonly Verdict[] {
  const health = healthOf(part);
  if (!isBad(health) || verdicts.some(({ level }) => severityOf(level) >= severityOf(health))) return verdicts;
  return [{ level: health, message: healthMessage(part, health) }, ...verdicts];
}

/** A roll-up matters only where it is worse than every part: then the fault is in something that the BMC does not list. */
function unexplainedRollups(machine: Machine): Problem[] {
  const explained = severityOf(worstOf(machine.parts.map(healthOf)));
  return machine.parts.flatMap((part) => {
    const level = rollupOf(part);
    if (!isBad(level) || severityOf(level) <= explained) return [];
    return problemOf(part, { level, message: `The BMC reports something in it as ${level}, and does not say what.` });
  });
}

export function problemsOf(machine: Machine, verdicts: Verdicts): Problem[] {
  const found = machine.parts.flatMap((part) =>
    findingsOn(part, verdicts.get(part) ?? []).map((verdict) => problemOf(part, verdict)),
  );
  return [...found, ...unexplainedRollups(machine)].sort(
    (a, b) => severityOf(b.level) - severityOf(a.level) || AFFECTED.indexOf(a.kind) - AFFECTED.indexOf(b.kind),
  );
}
