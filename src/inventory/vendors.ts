/** What rules/ knows of vendors and the inventory must know too, since it does not read the rules. A test holds the two together. */

import { type Sighting, sightingOf } from "../machine/identity/views.ts";
import { dig, digPath, isResource, type Resource, text } from "../snapshot/json.ts";
import { MAX_DOCUMENT_PARTS } from "../snapshot/size.ts";
import type { Status } from "./types.ts";

/** Other tools' captures hold these and a crawl does not. The inventory must be the same either way. */
const LEFT_OUT = [
  /\/Dell\/|\/Oem\/(Lenovo|NvidiaRoT)\//,
  /\/FirmwareInventory\/(Previous|Available|Current)-/,
  /\/UpdateService\/(SoftwareInventory|Oem|FirmwareInventory\/Oem|BundleUpdateReport)/,
  /\/Systems\/[^/]+\/(PCISlots|USBPorts|USBDevices)/i,
  /\/(Settings|Pending|SD|Capabilities)$|\/Systems\/[^/]+\/Bios\/|\/SerialInterfaces|\/TelemetryService/i,
  /\/LogServices\/(Journal|Dump|Crashdump|PostCodes|HostLogger|Audit\w*|Diagnostic\w*|DebugToken\w*|FDR|MetricReportLog|SaLog)(\/|$)/i,
];

export function isLeftOut(path: string): boolean {
  return LEFT_OUT.some((pattern) => pattern.test(path));
}

interface Declared {
  readonly types: readonly string[];
  /** To the part, or to an array of them. "" is the document itself. */
  readonly pointer: string;
  readonly kind: string;
  /** A property that it must have. */
  readonly needs?: string;
  readonly name?: string;
}

const DECLARED: readonly Declared[] = [
  { types: ["SoftwareInventory"], pointer: "", kind: "firmware", needs: "Version" },
  { types: ["Storage", "StorageController"], pointer: "/Oem/Dell/DellControllerBattery", kind: "battery" },
  { types: ["Chassis"], pointer: "/Oem/Hpe/SmartStorageBattery", kind: "battery" },
  { types: ["ComputerSystem"], pointer: "/Oem/Hp/Battery", kind: "battery" },
  { types: ["Power"], pointer: "/Oem/Supermicro/Battery", kind: "battery" },
  {
    types: ["ComputerSystem"],
    pointer: "/Oem/Hpe/AggregateHealthStatus",
    kind: "redundancy",
    needs: "FanRedundancy",
    name: "Fan redundancy",
  },
];

/** A document's sightings, with the parts that the rules declare. Such a kind replaces "component". */
export function withDeclaredParts(path: string, type: string, body: Resource, seen: readonly Sighting[]): Sighting[] {
  const byPlace = new Map(seen.map((sighting) => [sighting.view.place, sighting]));
  for (const { pointer, kind, needs, name } of DECLARED.filter(({ types }) => types.includes(type))) {
    const found = digPath(body, pointer.split("/").slice(1));
    const base = pointer ? `${path}#${pointer}` : path;
    for (const [at, subject] of (Array.isArray(found) ? found : [found]).entries()) {
      if (!isResource(subject) || (needs && text(subject, needs) === "")) continue;
      const place = Array.isArray(found) ? `${base}/${at}` : base;
      if (byPlace.size > MAX_DOCUMENT_PARTS && !byPlace.has(place)) break;
      const { view } = sightingOf(place, { kind, rank: 5 }, byPlace.get(place)?.view.type ?? type, subject);
      byPlace.set(place, { subject, view: name ? { ...view, name } : view });
    }
  }
  return [...byPlace.values()];
}

/** The subsystems that Dell's or HPE's summary of a system finds fault with, in the vendor's words. */
export function faultySubsystems(system: Resource): string[] {
  const summaries = [dig(system, "Oem", "Dell", "DellSystem"), dig(system, "Oem", "Hpe", "AggregateHealthStatus")];
  return summaries
    .flatMap((summary) => Object.entries(isResource(summary) ? summary : {}))
    .flatMap(([key, value]) => {
      const health = key.endsWith("RollupStatus") ? text(value) : text(value, "Status", "Health");
      const isWhole = /^(SystemHealth|BiosOrHardware)/.test(key);
      return !isWhole && /^(Error|Degraded|Warning|Critical)$/.test(health) ? key.replace(/RollupStatus$/, "") : [];
    });
}

/** Where a kind states its health besides `Status`, and its words, in lower case, beyond Redfish's three. */
export const OTHER_HEALTH: readonly { kind: string; pointer: string; words?: Readonly<Record<string, Status>> }[] = [
  { kind: "leak_detector", pointer: "DetectorState" },
  { kind: "drive", pointer: "Oem/Hpe/DriveStatus/Health" },
  { kind: "battery", pointer: "PrimaryStatus", words: { degraded: "warning", error: "critical" } },
  { kind: "battery", pointer: "Condition", words: { degraded: "warning", failed: "critical" } },
  { kind: "redundancy", pointer: "FanRedundancy", words: { redundant: "ok", failedredundant: "warning" } },
  {
    kind: "memory",
    pointer: "DIMMStatus",
    words: {
      goodinuse: "ok",
      presentspare: "ok",
      presentunused: "ok",
      goodpartiallyinuse: "warning",
      degraded: "warning",
      configurationerror: "warning",
      doesnotmatch: "warning",
      notsupported: "warning",
      expectedbutmissing: "critical",
      mapouterror: "critical",
    },
  },
];
