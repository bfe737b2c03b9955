/** The analyzer's own judgements. Each holds back where the documents leave an innocent reading. */

import { systemOrChassisOf } from "../machine/identity/identity-keys.ts";
import { PCIE_KINDS } from "../machine/identity/kinds.ts";
import { text } from "../snapshot/json.ts";
import { memoize } from "../snapshot/memo.ts";
import { modelOf } from "./identity.ts";
import { bodiesBelow, type FittedPart, firstPositive, firstText, itemsAt, type Machine, valuesAt } from "./machine.ts";
import { mainsVerdict } from "./mains.ts";
import { deviceClassOf, pcieOf } from "./pcie.ts";
import { isSwitchedOff, readingOf, SENSOR_KINDS } from "./readings.ts";
import type { Level, Threshold, Verdict } from "./types.ts";

function isOff({ subjects }: FittedPart): boolean {
  return /^(off|powering(on|off))$/i.test(firstText(subjects, "PowerState"));
}

/** Whether the system or chassis that a part lies under has no running host. */
type HostTest = (part: FittedPart) => boolean;

function hostTest(machine: Machine): HostTest {
  const areOff = (hosts: readonly FittedPart[]): boolean => hosts.length > 0 && hosts.every(isOff);
  const areAllOff = areOff(machine.ofKind("system"));
  const isHolderOff = memoize((place) => {
    const holder = machine.at(place);
    if (holder && isOff(holder)) return true;
    const linked = itemsAt(holder?.subjects ?? [], "Links/ComputerSystems").flatMap(
      (link) => machine.linked(link) ?? [],
    );
    return linked.length > 0 ? areOff(linked) : areAllOff;
  });
  return (part: FittedPart): boolean => isHolderOff(systemOrChassisOf(part.views[0].place));
}

const WORST_FIRST: readonly Threshold["level"][] = ["fatal", "critical", "warning"];

/** Limits that fall as they get worse belong to a margin, such as NVIDIA's TLimit, or are left-over bytes. */
function areInOrder(thresholds: readonly Threshold[]): boolean {
  return thresholds.every(({ value }, at) => value >= (thresholds[at - 1]?.value ?? value));
}

/** Meters only count up. AMI gives them limits all the same. */
const METER_UNITS = new Set(["J", "Wh", "kWh"]);

function thresholdVerdict(sensor: FittedPart, isHostOff: HostTest): Verdict | undefined {
  const { reading, unit, thresholds } = readingOf(sensor);
  if (reading === null || isSwitchedOff(sensor) || METER_UNITS.has(unit) || !areInOrder(thresholds)) return undefined;
  const passed = thresholds.filter(({ bound, value }) => (bound === "upper" ? reading > value : reading < value));
  const [worst] = WORST_FIRST.flatMap((level) => passed.filter((threshold) => threshold.level === level));
  // A margin is the distance to a limit, so a high one is good.
  if (!worst || (worst.bound === "upper" && /margin|t\W?limit/i.test(sensor.name))) return undefined;
  // Fans stop and rails drop when the host is off. Of all else, a plain 0 is a sensor with nothing to read.
  if (worst.bound === "lower" && (isHostOff(sensor) || (reading === 0 && sensor.kind !== "fan"))) return undefined;
  const [shown, limit] = [reading, worst.value].map((value) => `${Number(value.toPrecision(6))} ${unit}`.trim());
  const side = worst.bound === "upper" ? "above" : "below";
  return {
    level: worst.level === "warning" ? "warning" : "critical",
    message: `It reads ${shown}, ${side} its ${worst.level} threshold of ${limit}.`,
  };
}

/** Backplanes, boot kits and bridges are often wired with fewer lanes than their chips have. */
function mayBeWiredNarrow(part: FittedPart, machine: Machine): boolean {
  return (
    part.kind === "drive" ||
    /\bM\.2\b|\bBOSS\b|\bboot\b/i.test(`${part.name} ${modelOf(part)}`) ||
    deviceClassOf(part, machine) === "Bridge"
  );
}

/** Speed is not judged: an idle link drops to a lower generation to save power. */
function linkVerdict(part: FittedPart, machine: Machine, isHostOff: HostTest): Verdict | undefined {
  const { link_width, max_link_width } = pcieOf(part, machine);
  if (!link_width || !max_link_width) return undefined;
  const slotWidth = firstPositive(part.slots, "Lanes");
  const possible = Math.min(max_link_width, slotWidth ?? Infinity);
  if (link_width >= possible || isSwitchedOff(part) || isHostOff(part)) return undefined;
  if (slotWidth === null && mayBeWiredNarrow(part, machine)) return undefined;
  return { level: "warning", message: `Its PCIe link uses ${link_width} of ${possible} lanes.` };
}

const NVME = "NVMeSMART/CriticalWarnings";

/** Faults that a BMC may state while it calls the part healthy: pointer, value, level, message. */
const FLAGS: readonly [string, string, Level, string][] = [
  ["FailurePredicted", "true", "warning", "It predicts its own failure."],
  [`${NVME}/MediaInReadOnly`, "true", "critical", "Its media has become read-only."],
  [`${NVME}/OverallSubsystemDegraded`, "true", "warning", "It reports that its reliability is degraded."],
  [`${NVME}/SpareCapacityWornOut`, "true", "warning", "Its spare blocks are running out."],
  ["LineInputStatus", "lossofinput", "critical", "It has lost its input."],
  ["LineInputStatus", "outofrange", "warning", "It reports that its input is out of range."],
  ["BreakerState", "tripped", "critical", "Its breaker has tripped."],
];

function flagVerdicts(part: FittedPart): Verdict[] {
  const sources = [...part.subjects, ...bodiesBelow(part, "DriveMetrics", "StorageControllerMetrics")];
  return FLAGS.filter(([pointer, word]) =>
    valuesAt(sources, pointer).some((value) => (value === true ? "true" : text(value).toLowerCase()) === word),
  ).map(([, , level, message]) => ({ level, message }));
}

export type Verdicts = ReadonlyMap<FittedPart, readonly Verdict[]>;

export function judge(machine: Machine): Verdicts {
  const isHostOff = hostTest(machine);
  function verdictsOn(part: FittedPart): (Verdict | undefined)[] {
    if (SENSOR_KINDS.includes(part.kind)) return [thresholdVerdict(part, isHostOff)];
    return [
      ...flagVerdicts(part),
      part.kind === "power_supply" ? mainsVerdict(part, machine) : undefined,
      PCIE_KINDS.has(part.kind) ? linkVerdict(part, machine, isHostOff) : undefined,
    ];
  }
  return new Map(machine.parts.map((part) => [part, verdictsOn(part).filter((verdict) => verdict !== undefined)]));
}
