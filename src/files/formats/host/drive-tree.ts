/** Drives, with what SMART says of their health and wear. */
import type { Resource } from "../../../snapshot/json.ts";
import type { Steps } from "../../../snapshot/pace.ts";
import { SYSTEM, type TreeBuilder } from "../tree-builder.ts";
import { faultIf, statusOf } from "./faults.ts";
import type { Host, HostDrive } from "./host.ts";
import type { AtaAttribute, Smart } from "./smart.ts";

/** Vendors use one number for different things, so an attribute counts only under the name that smartctl gives it. */
function rawOf({ attributes }: Smart, id: number, name: RegExp): number | undefined {
  return attributes.find((one) => one.id === id && name.test(one.name))?.raw;
}

function lifeLeftBy({ id, name, value, raw = 0 }: AtaAttribute): number | undefined {
  // Some controllers keep the percentage in the raw value, and let the normalized one stand still or count up.
  if (/^(SSD_Life_Left|Remaining_Lifetime_Perc)/.test(name) && raw > 1 && raw <= 100) return raw;
  if (value === undefined || value > 100) return undefined;
  if (/Life\w{0,5}_(Left|Remain)|Remaining_Life/.test(name)) return value;
  // smartctl gives these two names to drives that it does not know too, where a 0 means nothing.
  const isWear = (id === 177 && name === "Wear_Leveling_Count") || (id === 233 && name === "Media_Wearout_Indicator");
  return isWear && value > 0 ? value : undefined;
}

function lifeLeft(smart: Smart): number | undefined {
  const used = smart.percentUsed ?? smart.nvme.PercentageUsed;
  if (used !== undefined) return Math.max(0, 100 - used);
  // The higher numbers are the more specific: 231 and 233 before 177.
  return smart.attributes.map(lifeLeftBy).findLast((left) => left !== undefined);
}

const TOO_HOT = 0x02;

function nvmeLog({ warningBits: bits, nvme }: Smart): Resource | undefined {
  if (bits === undefined) return undefined;
  const has = (bit: number): boolean => (bits & bit) !== 0;
  return {
    ...nvme,
    CriticalWarnings: {
      SpareCapacityWornOut: has(0x01),
      OverallSubsystemDegraded: has(0x04),
      MediaInReadOnly: has(0x08),
      PowerBackupFailed: has(0x10),
      PMRUnreliable: has(0x20),
    },
  };
}

function health({ smart, faults }: HostDrive): Resource {
  const failing = smart.attributes.filter(({ isFailing }) => isFailing).map(({ name }) => name);
  // smartctl also fails an NVMe or SCSI drive that is only too hot.
  const isOnlyHot = smart.warningBits === TOO_HOT || /temperature/i.test(smart.reason);
  const isPredicted = (smart.passed === false && !isOnlyHot) || failing.length > 0;
  const unreadable = Math.max(rawOf(smart, 197, /Pending_Sector/) ?? 0, rawOf(smart, 198, /^Offline_Unc/) ?? 0);
  const why = smart.reason || failing.slice(0, 5).join(", ");
  const all = [
    ...faults,
    ...faultIf(isPredicted, "Warning", `Its SMART check has failed${why && `: ${why}`}.`),
    ...faultIf(isOnlyHot, "Warning", "Its temperature is out of range."),
    ...faultIf(
      unreadable > 0,
      "Warning",
      `SMART counts ${unreadable} ${unreadable === 1 ? "sector" : "sectors"} that it cannot read.`,
    ),
  ];
  return {
    FailurePredicted: isPredicted || (smart.passed === undefined ? undefined : false),
    Status: statusOf(all, smart.passed ? "OK" : undefined),
  };
}

function addDrive(tree: TreeBuilder, storage: string, drive: HostDrive, at: number): void {
  const { smart } = drive;
  const isFlash = smart.protocol === "NVMe" || smart.rpm === 0;
  const name = drive.name.replace(/^\/dev\//, "");
  const path = tree.add(storage, "Drives", "Drive", name || String(at + 1), {
    Name: name || `${smart.model || "Drive"} #${at + 1}`,
    Manufacturer: smart.manufacturer,
    Model: smart.model,
    SerialNumber: smart.serial,
    Revision: smart.firmware,
    CapacityBytes: smart.bytes,
    Protocol: smart.protocol,
    MediaType: isFlash ? "SSD" : smart.rpm ? "HDD" : undefined,
    RotationSpeedRPM: smart.rpm || undefined,
    PredictedMediaLifeLeftPercent: smart.rpm ? undefined : lifeLeft(smart),
    ...health(drive),
  });
  tree.child(path, "Metrics", "DriveMetrics", {
    PowerOnHours: smart.hours ?? rawOf(smart, 9, /^Power_On_Hours/),
    BadBlockCount: smart.grownDefects ?? rawOf(smart, 5, /Realloc|Retired|Bad_Bl/),
    CorrectableIOReadErrorCount: smart.reads.corrected,
    UncorrectableIOReadErrorCount: smart.reads.uncorrected ?? rawOf(smart, 187, /Uncorrect/),
    CorrectableIOWriteErrorCount: smart.writes.corrected,
    UncorrectableIOWriteErrorCount: smart.writes.uncorrected,
    NVMeSMART: nvmeLog(smart),
  });
  // A drive without a sensor says 0.
  const celsius = smart.celsius || rawOf(smart, 194, /Temp/) || rawOf(smart, 190, /Temp/);
  if (celsius)
    tree.child(path, "EnvironmentMetrics", "EnvironmentMetrics", { TemperatureCelsius: { Reading: celsius } });
}

export function* addDrives(tree: TreeBuilder, { drives }: Host): Steps<void> {
  if (drives.size === 0) return;
  const storage = tree.add(SYSTEM, "Storage", "Storage", "1", { Name: "Storage" });
  for (const [at, drive] of [...drives.values()].entries()) {
    addDrive(tree, storage, drive, at);
    yield;
  }
}
