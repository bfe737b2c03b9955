/** What a view tells about its identity beside its serial number. Views that share a key may be one part. */
import { dig, list, type Resource, text } from "../../snapshot/json.ts";
import { linkOf } from "../../snapshot/links.ts";
import { intern } from "../../snapshot/memo.ts";
import { documentPathOf, foldPath, lastSegment, parentOf } from "../../snapshot/paths.ts";
import { realSerial, realText } from "../../snapshot/placeholders.ts";
import { PCIE_KINDS } from "./kinds.ts";

/** "FORM:value". The forms are tried in this order, the surest first. */
export type IdentityKey = string;
export const KEY_FORMS: readonly string[] = ["at", "uuid", "serial", "same", "bus", "slot", "id", "name", "like"];

interface KeySources {
  readonly place: string;
  readonly kind: string;
  readonly type: string;
  readonly unit: string;
  readonly subject: Resource;
  readonly where: string;
  readonly pciAddress: string;
  /** The facts `bus_id` and `device_name`. */
  readonly busId: string;
  readonly deviceName: string;
}

export function placeKey(link: string): IdentityKey {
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
function aliases({ place, kind, type, subject }: KeySources): string[] {
  const links = [text(subject, "DataSourceUri"), text(subject, "SpeedPercent", "DataSourceUri")];
  // An array element may also be served as a document. A document's own id is not trusted: its path is its identity.
  if (place.includes("#") && !text(subject, "@odata.id").includes("#")) links.push(linkOf(subject) ?? "");
  // Each sled of an enclosure may list the enclosure's fans and supplies, by their ids there.
  const [, other = "", fragment] = /^(.+?)\/?(#\/(Fans|PowerSupplies)\/\d+)$/.exec(text(subject, "@odata.id")) ?? [];
  if (fragment && place.includes("#") && foldPath(other) !== foldPath(documentPathOf(place)))
    links.push(other + fragment);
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

function sensorKeys({ place, kind, unit, subject }: KeySources): IdentityKey[] {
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

function byDeviceName(name: string, where: string): IdentityKey[] {
  return [`name:device ${name}`, `name:device ${name} ${where}`];
}

/** A RAID card that links to no PCIe device still shares its model with one. */
function cardKeys(subject: Resource): IdentityKey[] {
  const models = ["Model", "Name"].map((key) => squeeze(realText(text(subject, key))));
  return [...new Set(models)].filter((model) => /\d{3}/.test(model)).map((model) => `like:card ${model}`);
}

function portKeys(place: string, id: string, subject: Resource): IdentityKey[] {
  const [address] = [
    ...list(subject, "AssociatedNetworkAddresses"),
    ...list(subject, "Ethernet", "AssociatedMACAddresses"),
  ];
  const mac = realSerial(text(address).replace(/\W/g, "").toLowerCase());
  // A system's network interface mostly has the id of the adapter whose ports it lists again.
  return [`name:port ${lastSegment(parentOf(parentOf(place)))} ${id}`, ...(mac ? [`id:port ${mac} ${id}`] : [])];
}

function driveKeys({ place, where }: KeySources, id: string, name: string): IdentityKey[] {
  // SimpleStorage names a device by its Drive's name or id.
  const words = [...new Set([name, squeeze(id)])].filter((word) => /\D/.test(word));
  // A system and a chassis may both list a bay. An empty one has no serial number to tell so.
  const bays = [...words.filter((word) => /^(disk|drive|hdd)|bay|slot/.test(word)), squeeze(where)];
  return [
    ...words.map((word) => `name:drive ${systemOrChassisOf(place)} ${word}`),
    ...[...new Set(bays)].filter((bay) => /\d/.test(bay)).map((bay) => `like:bay ${bay}`),
  ];
}

function volumeKeys({ place, subject }: KeySources, id: string, name: string): IdentityKey[] {
  const durable = text(list(subject, "Identifiers")[0], "DurableName") || text(subject, "VolumeUniqueIdentifier");
  // A pool lists its storage's volumes again, below itself.
  const storage = /^.*?\/storage\/[^/]+/i.exec(place)?.[0];
  return [
    ...(realSerial(durable) ? [`same:volume ${durable.replace(/\W/g, "").toLowerCase()}`] : []),
    ...(storage ? [`same:volume ${foldPath(storage)} ${id} ${name} ${text(subject, "CapacityBytes")}`] : []),
  ];
}

function kindKeys(sources: KeySources): IdentityKey[] {
  const { place, kind, subject, where, deviceName } = sources;
  const id = place.includes("#") ? text(subject, "MemberId") : lastSegment(place);
  const holder = foldPath(parentOf(parentOf(place)));
  const name = squeeze(text(subject, "Name"));
  switch (kind) {
    case "temperature":
    case "voltage":
    case "fan":
    case "sensor":
      return sensorKeys(sources);
    case "network_port":
      return id ? [`id:${kind} ${holder} ${id}`, ...portKeys(place, id, subject)] : [];
    case "storage_controller":
      return [...(id ? [`id:${kind} ${holder} ${id}`] : []), ...cardKeys(subject)];
    case "network_adapter":
      return ["Ports", "NetworkPorts"]
        .flatMap((key) => linkOf(subject[key]) ?? [])
        .map((link) => `same:${foldPath(link)}`);
    case "power_supply":
      return name ? [`name:${kind} ${systemOrChassisOf(place)} ${name}`] : [];
    case "drive":
      return driveKeys(sources, id, name);
    case "volume":
      return volumeKeys(sources, id, name);
    case "gpu":
      return where ? [`name:gpu ${where}`] : [];
    case "chassis":
      return [isModule(subject) ? `name:gpu ${where}` : `name:device ${name} ${where}`];
    case "pcie_device":
      return name ? [`id:device ${id} ${name}`, `name:device ${name}`, ...cardKeys(subject)] : cardKeys(subject);
    case "component":
      if (sources.type === "PCIeFunction") return [`id:function ${lastSegment(holder)} ${id} ${name}`];
      // SimpleStorage and vendors' own lists of devices know them by name alone.
      return sources.type === "Devices" || deviceName
        ? byDeviceName(deviceName ? squeeze(deviceName) : name, where)
        : [];
    case "leak_detector":
      return [`id:${kind} ${systemOrChassisOf(place)} ${id}`];
    default:
      return [];
  }
}

/** Where a device sits in its host: its address on the bus, and its slot together with its model. */
function slotKeys({ kind, type, subject, where, pciAddress, busId }: KeySources): IdentityKey[] {
  const onBus = PCIE_KINDS.has(kind) || type === "PCIeFunction";
  const addresses = onBus ? [pciAddress, busId] : [];
  const keys = addresses.filter((address) => address !== "").map((address) => `bus:${address}`);
  const model =
    PCIE_KINDS.has(kind) || kind === "power_supply" || kind === "memory" ? realText(text(subject, "Model")) : "";
  const slot = model && where;
  return slot ? [...keys, `slot:${squeeze(slot)} ${squeeze(model)}`] : keys;
}

const NONE: readonly IdentityKey[] = [];

export function identityKeysOf(sources: KeySources): readonly IdentityKey[] {
  const keys = [...aliases(sources).map(placeKey), ...slotKeys(sources), ...kindKeys(sources)];
  return keys.length === 0 ? NONE : keys.map(intern);
}
