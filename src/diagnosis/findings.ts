/** The table of findings: when each holds, how severe it is, what it says and what to do. normal.ts has what is exempt. */
import {
  healthOf,
  numberOf,
  type Part,
  type Reading,
  readingOf,
  readingsOf,
  STATE,
  stateOf,
  worstReading,
} from "../machine/part.ts";
import type { Topology } from "../machine/topology.ts";
import { type Check, type Evidence, severityOf } from "./check.ts";
import { ownHealth, summaries } from "./health.ts";
import { inputVoltage } from "./input-voltage.ts";
import { linkWidth } from "./link-width.ts";
import { threshold } from "./threshold.ts";
import { driveWear, memoryWear, serviceOverdue } from "./wear.ts";
import { listed } from "./wording.ts";

type Wording = Omit<Evidence, "reading">;

function when(metric: string, value: number, wording: Wording): Check["holds"] {
  return (part: Part): Evidence | undefined => {
    const reading = readingOf(part, metric);
    return reading?.value === value ? { ...wording, reading } : undefined;
  };
}

/** The series of a metric that are 1, and their labels of one name in words. */
function raised(part: Part, metric: string, label: string): { reading: Reading; words: string[] } | undefined {
  const all = readingsOf(part, metric).filter(({ value }) => value === 1);
  return (
    all[0] && {
      reading: all[0],
      words: all.map(({ labels }) => (labels[label] ?? "").replaceAll("_", " ").replace("ecc", "ECC")),
    }
  );
}

function intrusion(chassis: Part, topology: Topology): Evidence | undefined {
  const reading = readingOf(chassis, "hw_chassis_intrusion");
  if (reading?.value !== 1) return undefined;
  const summaries = topology.unitsIn(chassis).flatMap((system) => readingsOf(system, "hw_subsystem_health_rollup"));
  const isRatedCritical = summaries.some(({ labels, value }) => labels.subsystem === "intrusion" && value === 2);
  return {
    severity: isRatedCritical ? "critical" : "warning",
    says: "has been opened",
    action:
      "Close its cover, and reset the intrusion sensor in the BMC. If no work was planned, find out who opened it.",
    reading,
  };
}

function offline(drive: Part): Evidence | undefined {
  const reading = drive.kind === "drive" ? stateOf(drive) : undefined;
  if (reading?.value !== STATE.unavailableOffline) return undefined;
  const action = "Check that its data has another copy. Reseat the drive, and replace it if it stays offline.";
  return { severity: "critical", says: "is fitted but offline", action, reading };
}

const REPLACE_DRIVE = "Check that its data has another copy, then replace the drive.";

function nvmeWarning(part: Part): Evidence | undefined {
  const found = raised(part, "hw_nvme_critical_warning", "warning");
  const says = `raises an NVMe critical warning: ${listed(found?.words ?? [])}`;
  return found && { severity: "warning", kind: "drive", says, action: REPLACE_DRIVE, reading: found.reading };
}

function memoryAlarm(memory: Part): Evidence | undefined {
  const found = raised(memory, "hw_memory_alarm", "alarm");
  if (!found) return undefined;
  const common = { says: `has tripped its alarm for ${listed(found.words)}`, reading: found.reading };
  if (found.words.includes("uncorrectable ECC") || found.words.includes("data loss"))
    return {
      ...common,
      severity: "critical",
      action: "Drain the machine, since data may be damaged, and replace the module.",
    };
  const action =
    found.words.join() === "temperature"
      ? "Check the fans and the airflow over it."
      : "Replace the module at the next maintenance.";
  return { ...common, severity: "warning", action };
}

function nvlinkFault(port: Part): Evidence | undefined {
  const found = raised(port, "hw_nvlink_fault", "type");
  const action = "Drain the machine and reset its GPUs. If the fault returns, have the GPU board serviced.";
  return (
    found && {
      severity: "warning",
      kind: "port",
      says: `has an NVLink ${listed(found.words)} error`,
      action,
      reading: found.reading,
    }
  );
}

function coolantAlarm(part: Part): Evidence | undefined {
  const reading = worstReading(readingsOf(part, "hw_coolant_alarm"));
  const severity = severityOf(reading);
  if (!reading || !severity) return undefined;
  const action =
    reading.labels.alarm === "level"
      ? "Look for a leak, then bring the coolant to its proper level."
      : "Have the coolant tested, and treat or replace it.";
  return { severity, says: `reports a bad coolant ${reading.labels.alarm}`, action, reading };
}

/** A power cap or a thermal limit slows a sound processor down too. */
function throttledByFault(part: Part): Evidence | undefined {
  const reading = readingsOf(part, `hw_${part.kind}_throttled_by`).find(({ labels }) => labels.cause === "fault");
  const action = "Read the BMC's event log for the fault. Check the supplies and the cooling first.";
  return reading && { severity: "warning", says: "is slowed down because of a fault", action, reading };
}

/** The fault lies in the controller or its battery, which may explain it. A volume in bad health has its summary already. */
function degradedWriteCache(volume: Part): Evidence | undefined {
  const reading = readingOf(volume, "hw_volume_write_cache_degraded");
  if (reading?.value !== 1 || severityOf(healthOf(volume))) return undefined;
  const action = "Check the controller's cache and its battery. Writes are slower until they are sound.";
  return { severity: "warning", says: "has a degraded write cache", action, reading };
}

function noInput(supply: Part): Evidence | undefined {
  const reading = readingOf(supply, "hw_power_supply_input_ok");
  if (reading?.value !== 0) return undefined;
  const volts = numberOf(supply, "hw_power_supply_input_volts");
  const says = volts ? `reports that its input of ${volts} V is lost or out of range` : "has no input";
  return { severity: "critical", says, action: "Check its cord, its outlet and its feed.", reading };
}

export const CHECKS: readonly Check[] = [
  {
    finding: "leak",
    holds: when("hw_leak_detected", 1, {
      severity: "critical",
      kind: "leak_detector",
      says: "senses a leak",
      action: "Power the machine off, shut its coolant valves and inspect it now.",
    }),
  },
  { finding: "threshold", holds: threshold },
  { finding: "no_input", holds: noInput },
  {
    finding: "breaker",
    holds: when("hw_circuit_breaker_state", 1, {
      severity: "critical",
      says: "has tripped its breaker",
      action: "Find the overload or the short circuit before you reset the breaker.",
    }),
  },
  { finding: "intrusion", holds: intrusion },
  { finding: "offline", holds: offline },
  {
    finding: "predicted",
    holds: when("hw_drive_failure_predicted", 1, {
      severity: "warning",
      says: "predicts its own failure",
      action: REPLACE_DRIVE,
    }),
  },
  { finding: "predicted", holds: nvmeWarning },
  { finding: "alarm", holds: memoryAlarm },
  {
    finding: "alarm",
    holds: when("hw_gpu_row_remapping_failed", 1, {
      severity: "critical",
      kind: "gpu",
      says: "has run out of spare memory rows",
      action: "Drain the machine, and have the GPU replaced.",
    }),
  },
  { finding: "alarm", holds: nvlinkFault },
  { finding: "alarm", holds: coolantAlarm },
  { finding: "alarm", holds: throttledByFault },
  { finding: "health", holds: ownHealth },
  { finding: "link_width", holds: linkWidth },
  { finding: "input_voltage", holds: inputVoltage },
  { finding: "wear", holds: driveWear },
  { finding: "wear", holds: memoryWear },
  { finding: "wear", holds: serviceOverdue },
  { finding: "summary", holds: summaries },
  { finding: "summary", holds: degradedWriteCache },
];
