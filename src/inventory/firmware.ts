/** Sorts the firmware inventory into what belongs to a device and what to the system. */

import { factOf, type Part } from "../machine/part.ts";
import { slotOf } from "../machine/slots.ts";
import type { Topology } from "../machine/topology.ts";
import { addTo, type Group, groupBy } from "../snapshot/lists.ts";
import { memoize } from "../snapshot/memo.ts";
import { parentOf } from "../snapshot/paths.ts";
import type { ItemOf } from "./item.ts";
import type { Device, Firmware } from "./types.ts";

interface Image {
  readonly part: Part;
  readonly version: string;
  /** Its id, its name and the note of where it sits, each as `words` gives it. */
  readonly labels: readonly string[];
}

/** " gpu sxm 1 " for "GPU_SXM_01" and "GPU SXM1", so that whole words can be found with `includes`. */
const words = memoize((label): string => {
  const found = label.toLowerCase().match(/[a-z]+|\d+/g) ?? [];
  return ` ${found.map((word) => word.replace(/^0+(?=\d)/, "")).join(" ")} `;
}, 20_000);

function says({ labels }: Image, pattern: RegExp): boolean {
  return labels.some((label) => pattern.test(label));
}

function imagesOf(topology: Topology): Image[] {
  return topology.ofKind("firmware").flatMap((part) => {
    const version = factOf(part, "version");
    const labels = [factOf(part, "image_id") || part.views[0].id, part.views[0].name, factOf(part, "slot_label")];
    const image = { part, version, labels: labels.map(words) };
    // Software that is not installed may be listed with version 0.
    return /^(0|\W*)$/.test(version) || says(image, / pending /) ? [] : [image];
  });
}

const KIND_WORDS: readonly [string, RegExp][] = [
  ["gpu", / gpu /],
  ["power_supply", / (psu|power ?supply) /],
  ["network_adapter", / (nic|cx \d|connectx|network adapter) /],
  ["drive", / (disk|drive|ssd|hdd|nvmessd) /],
];
const SYSTEM_WORDS = / (backplane|bp|cpld|programmable logic) /;

function sole<T>(items: readonly T[]): T | undefined {
  return new Set(items).size === 1 ? items[0] : undefined;
}

/** The devices by each id, name and slot of theirs that is telling: a word with a number, or three words. */
function byLabel(devices: readonly Part[], topology: Topology): Map<string, Group<Part>> {
  const index = new Map<string, Group<Part>>();
  for (const device of devices) {
    // An image may have the node before the id: "Node0.HPCNet1".
    const onNode = `${device.resource.split("/")[1]} ${device.views[0].id}`;
    const own = device.views.flatMap(({ id, name, where }) => [id, name, where]);
    for (const label of new Set([device.name, slotOf(device, topology), onNode, ...own].map(words)))
      if (/[a-z]/.test(label) && /\d|\w \w+ \w/.test(label)) addTo(index, label, device);
  }
  return index;
}

function isOnOtherBoard({ part }: Image, device: Part): boolean {
  return factOf(device, "board") !== "" && factOf(device, "board") !== factOf(part, "board");
}

const MAX_LABEL_WORDS = 12;

/** Every run of words in the image's labels, the longest first. */
function phrasesOf({ labels }: Image): string[] {
  const phrases = labels.flatMap((label) => {
    const all = label.trim().split(" ", MAX_LABEL_WORDS);
    return all.flatMap((_, from) =>
      all.slice(from).map((_, more) => ` ${all.slice(from, from + more + 1).join(" ")} `),
    );
  });
  return phrases.sort((a, b) => b.length - a.length);
}

function lastNumber(label: string): string | undefined {
  return words(label).match(/\d+/g)?.at(-1);
}

/** A device, with what an image may know it by, each as `words` gives it. */
interface Candidate {
  readonly device: Part;
  readonly number: string | undefined;
  readonly model: string;
  readonly version: string;
}

function candidateOf(device: Part): Candidate {
  return {
    device,
    number: lastNumber(device.name),
    model: words(factOf(device, "model")),
    version: words(factOf(device, "firmware")),
  };
}

/** For "GPU SomeDevice" or "HGX_FW_GPU_SXM_1", which name a kind, and then a model or a number. */
function ownersByKind(image: Image, candidates: readonly Candidate[]): readonly Candidate[] {
  const [wanted, imageVersion] = [lastNumber(image.labels[0] ?? "") ?? "", words(image.version)];
  const numbered = sole(candidates.filter(({ number }) => number === wanted));
  const ofModel = candidates.filter(
    ({ model }) => model !== "  " && image.labels.some((label) => label.includes(model)),
  );
  if (ofModel.length > 0 && !(numbered && ofModel.includes(numbered))) return ofModel;
  // Network cards and drives are counted one way in their slots and another in this list.
  if (numbered && ["gpu", "power_supply"].includes(numbered.device.kind)) return [numbered];
  const alike = candidates.filter(({ version }) => version === imageVersion);
  return alike.length > 0 || candidates.length > 1 ? alike : candidates;
}

/** Each image is held against each device that it might belong to. Past these, it is listed as the system's. */
const MAX_CANDIDATES = 512;
const MAX_DEVICE_IMAGES = 64;

function fewIn<T>(groups: ReadonlyMap<string, readonly T[]>, key: string): readonly T[] {
  const group = groups.get(key) ?? [];
  return group.length > MAX_CANDIDATES ? [] : group;
}

function ownerFinder(topology: Topology, devices: readonly Part[]): (image: Image) => readonly Part[] {
  const listed = new Set(devices);
  const index = byLabel(devices, topology);
  const ofKind = groupBy(devices.map(candidateOf), ({ device }) => device.kind);
  const controllers = groupBy(topology.ofKind("storage_controller"), ({ views }) => parentOf(parentOf(views[0].place)));
  return (image: Image): readonly Part[] => {
    const related = topology
      .linked(image.part, "related_to")
      .flatMap((part) => (part.kind === "storage" ? fewIn(controllers, part.views[0].place) : [part]))
      .filter((part) => listed.has(part));
    if (related.length > 0) return [...new Set(related)];
    if (says(image, SYSTEM_WORDS) || firmwareTypeOf(image, topology) !== "other") return [];
    const [kind] = KIND_WORDS.find(([, pattern]) => says(image, pattern)) ?? [];
    for (const phrase of phrasesOf(image)) {
      const named = sole(fewIn(index, phrase).filter((device) => kind === undefined || device.kind === kind));
      if (named && !isOnOtherBoard(image, named)) return [named];
    }
    return ownersByKind(image, fewIn(ofKind, kind ?? "")).map(({ device }) => device);
  };
}

const TYPE_ORDER: readonly Firmware["type"][] = ["bios", "bmc", "cpld", "other"];

/** Spare images, and the chips and tables that stand beside the thing that they are named after. */
const AUXILIARY = / (backup|golden|staging|redundant|recovery|capsule|erot|irot|inforom|me|driver|diagnostics) /;

function firmwareTypeOf(image: Image, topology: Topology): Firmware["type"] {
  if (says(image, AUXILIARY)) return "other";
  if (says(image, /cpld|programmable logic/)) return "cpld";
  if (says(image, / (\w*bios|uefi|system rom) /)) return "bios";
  const stated = TYPE_ORDER.find((type) => type === factOf(image.part, "image_type"));
  const isManagers = topology.linked(image.part, "related_to").some(({ kind }) => kind === "manager");
  return stated ?? (isManagers || says(image, / \w*bmc /) ? "bmc" : "other");
}

/** Systems and managers state their own version, which serves where the firmware inventory has none. */
function statedVersions(topology: Topology, listed: readonly Firmware[]): Firmware[] {
  const item = ({ resource }: Part, name: string, type: Firmware["type"], version: string): Firmware => ({
    resource,
    name,
    slot: "",
    status: "unknown",
    verdicts: [],
    type,
    version,
  });
  const stated = [
    ...topology.ofKind("system").map((part) => item(part, `${part.name} BIOS`, "bios", factOf(part, "bios"))),
    ...topology.ofKind("manager").map((part) => item(part, part.name, "bmc", factOf(part, "firmware"))),
  ];
  return stated.filter(({ type, version }) => version !== "" && !listed.some((one) => one.type === type));
}

type DeviceFirmware = Pick<Device, "firmware" | "other_firmware">;

/** What a device says of itself wins. Of its images, those with another version are kept beside it. */
function deviceFirmware(device: Part, images: readonly Image[]): DeviceFirmware {
  const firmware = factOf(device, "firmware") || (images.find((image) => !says(image, AUXILIARY))?.version ?? "");
  const others = images.filter(({ version }) => words(version) !== words(firmware));
  return { firmware, other_firmware: others.map(({ part, version }) => ({ name: part.name, version })) };
}

/** A processor's microcode, as in "Processor 1 PUcode Firmware". It comes with the BIOS, so the system lists it too. */
function processorsNamedBy({ labels }: Image, processors: ReadonlyMap<string, readonly Part[]>): readonly Part[] {
  const [, number = ""] = labels.map((label) => /^ (?:processor|cpu) (\d+) [a-z]/.exec(label)).find(Boolean) ?? [];
  const named = processors.get(number) ?? [];
  return number !== "" && named.length === 1 ? named : [];
}

export interface SortedFirmware {
  readonly system: readonly Firmware[];
  of(device: Part): DeviceFirmware;
}

export function sortFirmware(topology: Topology, devices: readonly Part[], itemOf: ItemOf): SortedFirmware {
  const ownersOf = ownerFinder(topology, devices);
  const owned = new Map<Part, Image[]>(devices.map((device) => [device, []]));
  const system: Firmware[] = [];
  const hasRoom = (owner: Part): boolean => owned.get(owner)?.length !== MAX_DEVICE_IMAGES;
  const cpus = devices.filter(({ kind, views }) => kind === "processor" && views[0].isPrimary);
  const processors = groupBy(cpus, ({ name }) => lastNumber(name) ?? "");
  for (const image of imagesOf(topology)) {
    const owners = ownersOf(image).filter(hasRoom);
    for (const owner of owners) owned.get(owner)?.push(image);
    if (owners.length > 0) continue;
    const type = firmwareTypeOf(image, topology);
    system.push({ ...itemOf(image.part), type, version: image.version });
    if (type === "other")
      for (const cpu of processorsNamedBy(image, processors).filter(hasRoom)) owned.get(cpu)?.push(image);
  }
  return {
    system: [...system, ...statedVersions(topology, system)].sort(
      (a, b) => TYPE_ORDER.indexOf(a.type) - TYPE_ORDER.indexOf(b.type),
    ),
    of: (device: Part): DeviceFirmware => deviceFirmware(device, owned.get(device) ?? []),
  };
}
