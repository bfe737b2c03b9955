/** The findings that repeat the BMC's own verdict: a part's health, and a parent's summary of what is in it. */
import {
  factsOf,
  healthOf,
  type Part,
  type Reading,
  readingOf,
  readingsOf,
  STATE,
  stateOf,
  worstReading,
} from "../machine/part.ts";
import type { Topology } from "../machine/topology.ts";
import { areaOf } from "./areas.ts";
import { type Evidence, severityOf } from "./check.ts";
import { rankOf, type Severity } from "./problem.ts";
import { BMC_SAYS, listed } from "./wording.ts";

const PARENT_KINDS = new Set(["system", "chassis", "pdu", "cooling_unit", "storage", "volume", "redundancy"]);
/** Components that are a piece or a view of one device. */
export const DEVICE_PIECE: RegExp = /^(.+Function|.+Interface|Endpoint|.*Core|Thread|.+Summary)$/;
/** Components that stand for the supplies or the cooling of their chassis. */
export const AREA_SUMMARY: RegExp = /^((Power|Thermal)(Subsystem)?|LeakDetection|LeakDetectorGroups)$/;
const GROUPING = /^(Fabric|Slots|.+ServerDevice|.+Enclosure|Assemblies|Domains|Facility)$/;

/** Whether its health repeats that of other parts. */
function isParent({ kind, views: [{ type }] }: Part): boolean {
  return kind === "component"
    ? [DEVICE_PIECE, AREA_SUMMARY, GROUPING].some((types) => types.test(type))
    : PARENT_KINDS.has(kind);
}

const READ_THE_LOG = "Read the BMC's event log for the cause";
const RESEAT = "Reseat it, and replace it if the fault stays.";

/** For a part that is critical, and for one with a warning where that differs. */
const REPAIRS: Readonly<Record<string, readonly [critical: string, warning?: string]>> = {
  drive: [
    "Check that its data has another copy, then replace the drive.",
    "If it is not rebuilding, check that its data has another copy and plan its replacement.",
  ],
  memory: ["Drain the machine, and replace the module.", "Reseat or replace the module at the next maintenance."],
  processor: [
    `Drain the machine. ${READ_THE_LOG}, and have the processor or its board replaced.`,
    `${READ_THE_LOG}, and check the processor's cooling.`,
  ],
  gpu: ["Drain the machine and reset the GPU. Have it replaced if the fault returns."],
  power_supply: ["Check its cord and its feed. If they are sound, replace the supply."],
  fan: ["Check that nothing blocks it, then reseat or replace the fan."],
  pump: ["Check the coolant's level and flow, and have the pump replaced."],
  battery: ["Replace the battery. A controller's write cache may be off until then."],
  temperature: ["Check the fans, the airflow and the room's temperature."],
  voltage: [`${READ_THE_LOG}. Check the supplies first, then the board.`],
  leak_detector: ["Look for liquid now, since the detector cannot tell. Then check its cable, and replace it."],
  storage_controller: [`Check the backups of its volumes. ${READ_THE_LOG}, and check its cache, battery and cables.`],
  manager: [`${READ_THE_LOG}, and restart the BMC. The host keeps running.`],
  firmware: ["Install this firmware again. Contact the vendor if the fault stays."],
  network_adapter: [RESEAT],
  pcie_device: [RESEAT],
  network_port: ["Check its cable and its transceiver."],
};

function repairOf(kind: string, severity: Severity): string {
  const [critical = `${READ_THE_LOG}, and repair or replace the part that it names.`, warning = critical] =
    Object.hasOwn(REPAIRS, kind) ? (REPAIRS[kind] ?? []) : [];
  return severity === "critical" ? critical : warning;
}

const MOST_CONDITIONS = 3;

/** Adds what the BMC says of the fault, and what it advises. */
function withConditions(part: Part, evidence: Evidence): Evidence {
  const [conditions = [], resolutions = []] = (["condition", "resolution"] as const).map((name) =>
    [...new Set(factsOf(part, name))]
      .sort()
      .slice(0, MOST_CONDITIONS)
      .map((one) => one.replace(/\.$/, "")),
  );
  return {
    ...evidence,
    says: conditions.length > 0 ? `${evidence.says}. ${BMC_SAYS}${conditions.join("; ")}` : evidence.says,
    action: resolutions.length > 0 ? `${evidence.action} The BMC advises: ${resolutions.join("; ")}.` : evidence.action,
  };
}

/** An active condition counts even where the health does not show it. The state Degraded counts as a warning. */
function statedHealth(part: Part): { severity: Severity; reading: Reading } | undefined {
  const [own, condition, state] = [healthOf(part), readingOf(part, "hw_condition_severity"), stateOf(part)];
  const health = condition && condition.value > (own?.value ?? 0) ? condition : own;
  const severity = severityOf(health);
  if (health && severity) return { severity, reading: health };
  return state?.value === STATE.degraded ? { severity: "warning", reading: state } : undefined;
}

function detailsOf({ kind, views }: Part): Pick<Evidence, "details"> {
  return kind === "component" ? { details: { type: views[0].type } } : {};
}

export function healthWords(severity: Severity): string {
  return severity === "critical" ? "is in critical health" : "is degraded";
}

export function ownHealth(part: Part): Evidence | undefined {
  const stated = statedHealth(part);
  if (!stated || isParent(part)) return undefined;
  const says = part.kind === "leak_detector" ? "reports a fault of its own" : healthWords(stated.severity);
  return withConditions(part, { ...stated, ...detailsOf(part), says, action: repairOf(part.kind, stated.severity) });
}

/** The empty bays that may be why a chassis's supplies or fans are not in order. */
function emptyBays(part: Part, area: string, topology: Topology): string {
  const kind = area === "power" ? "power_supply" : area === "cooling" ? "fan" : "";
  const names = kind ? topology.emptySlots(kind).map(({ name }) => name) : [];
  return names.length === 0 || part.kind === "volume"
    ? ""
    : `. ${listed(names)} ${names.length > 1 ? "are" : "is"} not fitted`;
}

const SUMMARY_ACTIONS: Readonly<Record<string, string>> = {
  power: "Look for a power supply that is missing or unplugged, and read the BMC's event log.",
  cooling: "Look for a fan or a pump that is missing or stopped, and read the BMC's event log.",
  volume: "If it is not rebuilding, look for a missing member and check the backups.",
};

function summaryAction(topic: string, hasReason = false): string {
  return (
    (Object.hasOwn(SUMMARY_ACTIONS, topic) && SUMMARY_ACTIONS[topic]) ||
    (hasReason
      ? "Read the BMC's event log for details, and quote the BMC's message to the vendor if the fault stays."
      : `${READ_THE_LOG}, since no listed part shows the fault.`)
  );
}

function summaryWords({ kind }: Part, severity: Severity): string {
  if (kind === "redundancy") return severity === "critical" ? "is lost" : "is reduced";
  if (kind === "volume") return healthWords(severity);
  return severity === "critical" ? "reports a critical fault" : "reports a warning";
}

function ownSummary(part: Part, topology: Topology): Evidence[] {
  const own = statedHealth(part);
  const rollup = worstReading(readingsOf(part, `hw_${part.kind}_health_rollup`));
  const severity = severityOf(rollup);
  const isRollupWorse = rollup && severity && (!own || rankOf(severity) > rankOf(own.severity));
  const stated = isRollupWorse ? { severity, reading: rollup } : own && isParent(part) ? own : undefined;
  if (!stated) return [];
  const area = areaOf(part);
  const says = summaryWords(part, stated.severity) + emptyBays(part, area, topology);
  return [
    withConditions(part, {
      ...stated,
      ...detailsOf(part),
      says,
      action: summaryAction(part.kind === "volume" ? part.kind : area, factsOf(part, "condition").length > 0),
    }),
  ];
}

function subsystemSummaries(system: Part, topology: Topology): Evidence[] {
  if (!readingOf(system, "hw_subsystem_health_rollup")) return [];
  return readingsOf(system, "hw_subsystem_health_rollup").flatMap((reading) => {
    const [severity, { subsystem = "" }] = [severityOf(reading), reading.labels];
    if (!severity) return [];
    const area = areaOf({ ...system, kind: subsystem });
    const says = `${summaryWords(system, severity)} in its ${subsystem.replaceAll("_", " ")} subsystem${emptyBays(system, area, topology)}`;
    return { severity, reading, kind: "subsystem", details: { subsystem }, says, action: summaryAction(area) };
  });
}

export function summaries(part: Part, topology: Topology): Evidence[] {
  return [...ownSummary(part, topology), ...subsystemSummaries(part, topology)];
}
