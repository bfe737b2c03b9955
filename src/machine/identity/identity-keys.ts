/** What a view tells about its identity beside its serial number. Views that share a clue may be one part. */
import { dig, list, type Resource, text } from "../../snapshot/json.ts";
import { linkOf } from "../../snapshot/links.ts";
import { intern } from "../../snapshot/memo.ts";
import { documentPathOf, foldPath, lastSegment, parentOf } from "../../snapshot/paths.ts";
import { realSerial, realText } from "../../snapshot/placeholders.ts";
import { PCIE_KINDS } from "./kinds.ts";
import { whereOf } from "./names.ts";
import { bdfOf, dellCardOf } from "./pci.ts";

/** "FORM:value". The forms are tried in this order, the surest first. */
export type Clue = string;
export const CLUE_FORMS: readonly string[] = ["at", "uuid", "serial", "bus", "slot", "id", "name", "like"];

interface Seen {
  readonly place: string;
  readonly kind: string;
  readonly type: string;
  readonly unit: string;
  readonly subject: Resource;
}

export function placeClue(link: string): Clue {
  return `at:${foldPath(link)}`;
}

/** The one that a place lies under, as a folded path. */
export function systemOrChassisOf(place: string): string {
  return foldPath(documentPathOf(place).split("/", 5).join("/"));
}

function sole(links: readonly (string | undefined)[]): string[] {
  const distinct = new Set(links.filter((link) => link !== undefined));
  return distinct.size === 1 ? [...distinct] : [];
}

function pcieDevice(subject: Resource): string[] {
  const holders = [subject, ...list(subject, "Controllers")];
  const links = holders.flatMap((holder) =>
    ["PCIeDevice", "PCIeDevices", "PCIeFunctions"].flatMap((key) => list(holder, "Links", key)),
  );
  return sole(links.map((link) => linkOf(link)?.replace(/\/(PCIe)?Functions\/[^/]+$/i, "")));
}

/** Links to other views of the same part. */
function aliases({ place, kind, type, subject }: Seen): string[] {
  const links = [text(subject, "DataSourceUri"), text(subject, "SpeedPercent", "DataSourceUri")];
  // An array element may also be served as a document. A document's own id is not trusted: its path is its identity.
  if (place.includes("#") && !text(subject, "@odata.id").includes("#")) links.push(linkOf(subject) ?? "");
  if (["gpu", "network_adapter", "storage_controller", "drive"].includes(kind)) links.push(...pcieDevice(subject));
  if (kind === "chassis" && isModule(subject))
    links.push(...sole(list(subject, "Links", "Processors").map((link) => linkOf(link))));
  if (type === "SimpleStorage") links.push(linkOf(dig(subject, "Links", "Storage")) ?? "");
  if (kind === "component" && type.endsWith("Metrics")) links.push(parentOf(place));
  return links.filter((link) => link !== "" && link !== documentPathOf(place));
}

/** A chassis that may be no more than the card of one device. */
function isModule(chassis: Resource): boolean {
  return ["Module", "Component", "Card"].includes(text(chassis, "ChassisType"));
}

const MAX_NAME = 256;

function squeeze(name: string): string {
  return name
    .slice(0, MAX_NAME)
    .toLowerCase()
    .replace(/[^\p{L}\p{N}.+-]/gu, "");
}

/** Cray's arrays say "12V ECB Voltage Input" where its Sensors say "12V ECB" and have the rest in their id. */
function looseName(name: string, id: string): string {
  const direction = /input|output/i.exec(`${name} ${id}`)?.[0] ?? "";
  return squeeze(`${name.replace(/\b(temperature|temp|voltage|input|output|system board)\b/gi, "")} ${direction}`);
}

function sensorClues({ place, kind, unit, subject }: Seen): Clue[] {
  const scope = systemOrChassisOf(place);
  const id = lastSegment(place);
  const name = text(subject, "Name") || text(subject, "FanName") || text(subject, "DeviceName");
  // iLO 6 Sensors state neither type nor unit, so they may be copies of any kind.
  const untyped = kind === "sensor" && subject.ReadingUnits === undefined && unit === "";
  const kinds = untyped ? ["temperature", "voltage", "fan"] : kind === "sensor" ? [] : [kind];
  return kinds.flatMap((as) => [
    ...(name ? [`name:${as} ${scope} ${squeeze(name)}`, `like:${as} ${scope} ${looseName(name, id)}`] : []),
    // Dell gives a Fan and its Sensor one id. A bare number is no evidence.
    ...(as === "fan" && /\D/.test(id) ? [`id:fan ${scope} ${id}`] : []),
  ]);
}

function kindClues(seen: Seen): Clue[] {
  const { place, kind, subject } = seen;
  const id = place.includes("#") ? text(subject, "MemberId") : lastSegment(place);
  const holder = foldPath(parentOf(parentOf(place)));
  const name = squeeze(text(subject, "Name"));
  switch (kind) {
    case "temperature":
    case "voltage":
    case "fan":
    case "sensor":
      return sensorClues(seen);
    case "network_port":
    case "storage_controller":
      return id ? [`id:${kind} ${holder} ${id}`] : [];
    case "power_supply":
      return name ? [`name:${kind} ${systemOrChassisOf(place)} ${name}`] : [];
    case "drive":
      // SimpleStorage names a device by its Drive's name or id.
      return [...new Set([name, squeeze(id)])]
        .filter((word) => /\D/.test(word))
        .map((word) => `name:drive ${systemOrChassisOf(place)} ${word}`);
    case "volume": {
      const durable = text(list(subject, "Identifiers")[0], "DurableName") || text(subject, "VolumeUniqueIdentifier");
      return realSerial(durable) ? [`id:volume ${durable.replace(/\W/g, "").toLowerCase()}`] : [];
    }
    case "gpu":
      return whereOf(subject) ? [`name:gpu ${whereOf(subject)}`] : [];
    case "chassis":
      return [isModule(subject) ? `name:gpu ${whereOf(subject)}` : `name:device ${name} ${whereOf(subject)}`];
    case "pcie_device":
      return name ? [`id:device ${id} ${name}`, `name:device ${name}`] : [];
    case "component":
      if (seen.type === "PCIeFunction") return [`id:function ${lastSegment(holder)} ${id} ${name}`];
      // Vendors' own lists of devices know them by name alone.
      return /^(Devices|HpeServerDevice)$/.test(seen.type)
        ? [`name:device ${name}`, `name:device ${name} ${whereOf(subject)}`]
        : [];
    case "leak_detector":
      return [`id:${kind} ${systemOrChassisOf(place)} ${id}`];
    default:
      return [];
  }
}

/** Where a device sits in its host: its address on the bus, and its slot together with its model. */
function seatClues({ place, kind, type, subject }: Seen): Clue[] {
  const onBus = PCIE_KINDS.has(kind) || type === "PCIeFunction";
  const addresses = onBus ? [bdfOf(place, type, subject), dellCardOf(place, type, subject)] : [];
  const clues = addresses.filter((address) => address !== "").map((address) => `bus:${address}`);
  const model =
    PCIE_KINDS.has(kind) || kind === "power_supply" || kind === "memory" ? realText(text(subject, "Model")) : "";
  const slot = model && whereOf(subject);
  return slot ? [...clues, `slot:${squeeze(slot)} ${squeeze(model)}`] : clues;
}

const NONE: readonly Clue[] = [];

export function cluesOf(seen: Seen): readonly Clue[] {
  const clues = [...aliases(seen).map(placeClue), ...seatClues(seen), ...kindClues(seen)];
  return clues.length === 0 ? NONE : clues.map(intern);
}
