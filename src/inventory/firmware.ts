/** Sorts the firmware inventory into what belongs to a device and what to the system. */
import { addTo, type Group, groupBy } from "../snapshot/lists.ts";
import { parentOf } from "../snapshot/paths.ts";
import { healthOf } from "./health.ts";
import { modelOf, ownFirmwareOf, slotOf } from "./identity.ts";
import { type FittedPart, firstText, itemsAt, type Machine } from "./machine.ts";
import type { Device, Firmware } from "./types.ts";

interface Image {
  readonly part: FittedPart;
  readonly version: string;
  /** Its id, its name and HPE's note of where it sits, each as `words` gives it. */
  readonly labels: readonly string[];
}

/** " gpu sxm 1 " for "GPU_SXM_01" and "GPU SXM1", so that whole words can be found with `includes`. */
function words(label: string): string {
  const found = label.toLowerCase().match(/[a-z]+|\d+/g) ?? [];
  return ` ${found.map((word) => word.replace(/^0+(?=\d)/, "")).join(" ")} `;
}

function says({ labels }: Image, pattern: RegExp): boolean {
  return labels.some((label) => pattern.test(label));
}

function imagesOf(machine: Machine): Image[] {
  return machine.ofKind("firmware").flatMap((part) => {
    const version = firstText(part.subjects, "Version");
    // Dell's ids are "Installed-<number>-<version>__<device>".
    const id = part.views[0].id.replace(/^Installed-.*__/, "");
    const labels = [id, part.views[0].name, firstText(part.subjects, "Oem/Hpe/DeviceContext", "Oem/Hp/DeviceContext")];
    const image = { part, version, labels: labels.map(words) };
    // Dell gives version 0 to software that is not installed.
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
function byLabel(devices: readonly FittedPart[]): Map<string, Group<FittedPart>> {
  const index = new Map<string, Group<FittedPart>>();
  for (const device of devices) {
    // Cray puts the node before the id: "Node0.HPCNet1".
    const onNode = `${device.resource.split("/")[1]} ${device.views[0].id}`;
    const own = device.views.flatMap(({ id, name, where }) => [id, name, where]);
    for (const label of new Set([device.name, slotOf(device), onNode, ...own].map(words)))
      if (/[a-z]/.test(label) && /\d|\w \w+ \w/.test(label)) addTo(index, label, device);
  }
  return index;
}

/** A DGX has a "PCIeSwitch_0" on its midplane, and another on its HGX board. */
function isOnOtherBoard(image: Image, device: FittedPart): boolean {
  return device.kind === "pcie_device" && device.resource.includes("/HGX_") && !says(image, / hgx /);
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
  readonly device: FittedPart;
  readonly number: string | undefined;
  readonly model: string;
  readonly version: string;
}

function candidateOf(device: FittedPart): Candidate {
  return {
    device,
    number: lastNumber(device.name),
    model: words(modelOf(device)),
    version: words(ownFirmwareOf(device)),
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

function ownerFinder(machine: Machine, devices: readonly FittedPart[]): (image: Image) => readonly FittedPart[] {
  const listed = new Set(devices);
  const index = byLabel(devices);
  const ofKind = groupBy(devices.map(candidateOf), ({ device }) => device.kind);
  const controllers = groupBy(machine.ofKind("storage_controller"), ({ views }) => parentOf(parentOf(views[0].place)));
  return (image: Image): readonly FittedPart[] => {
    const linked = new Set(itemsAt(image.part.subjects, "RelatedItem").flatMap((link) => machine.linked(link) ?? []));
    const related = [...linked]
      .flatMap((part) => (part.kind === "storage" ? fewIn(controllers, part.views[0].place) : [part]))
      .filter((part) => listed.has(part));
    if (related.length > 0) return [...new Set(related)];
    if (says(image, SYSTEM_WORDS) || firmwareTypeOf(image, machine) !== "other") return [];
    const [kind] = KIND_WORDS.find(([, pattern]) => says(image, pattern)) ?? [];
    for (const phrase of phrasesOf(image)) {
      const named = sole(fewIn(index, phrase).filter((device) => kind === undefined || device.kind === kind));
      if (named && !isOnOtherBoard(image, named)) return [named];
    }
    return ownersByKind(image, fewIn(ofKind, kind ?? "")).map(({ device }) => device);
  };
}

/** Spare images, and the chips and tables that stand beside the thing that they are named after. */
const AUXILIARY = / (backup|golden|staging|redundant|recovery|capsule|erot|irot|inforom|me|driver|diagnostics) /;

function firmwareTypeOf(image: Image, machine: Machine): Firmware["type"] {
  if (says(image, AUXILIARY)) return "other";
  if (says(image, /cpld|programmable logic/)) return "cpld";
  if (says(image, / (\w*bios|uefi|system rom) /)) return "bios";
  const isManagers = itemsAt(image.part.subjects, "RelatedItem").some(
    (link) => machine.linked(link)?.kind === "manager",
  );
  return isManagers || says(image, / (\w*bmc|xcc) |^ (idrac embedded|ilo( \d+)? $)/) ? "bmc" : "other";
}

function itemOf(part: FittedPart, name: string, type: Firmware["type"], version: string): Firmware {
  const slot = firstText(part.subjects, "Oem/Hpe/DeviceContext");
  return { resource: part.resource, name, slot, status: healthOf(part), verdicts: [], type, version };
}

/** Systems and managers state their own version, which serves where the firmware inventory has none. */
function statedVersions(machine: Machine, listed: readonly Firmware[]): Firmware[] {
  const stated = [
    ...machine
      .ofKind("system")
      .map((part) => itemOf(part, `${part.name} BIOS`, "bios", firstText(part.subjects, "BiosVersion"))),
    ...machine.ofKind("manager").map((part) => itemOf(part, part.name, "bmc", ownFirmwareOf(part))),
  ];
  return stated
    .filter(({ type, version }) => version !== "" && !listed.some((item) => item.type === type))
    .map((item) => ({ ...item, status: "unknown" }));
}

type DeviceFirmware = Pick<Device, "firmware" | "other_firmware">;

/** What a device says of itself wins. Of its images, those with another version are kept beside it. */
function deviceFirmware(device: FittedPart, images: readonly Image[]): DeviceFirmware {
  const firmware = ownFirmwareOf(device) || (images.find((image) => !says(image, AUXILIARY))?.version ?? "");
  const others = images.filter(({ version }) => words(version) !== words(firmware));
  return { firmware, other_firmware: others.map(({ part, version }) => ({ name: part.name, version })) };
}

export interface SortedFirmware {
  readonly system: readonly Firmware[];
  of(device: FittedPart): DeviceFirmware;
}

const TYPE_ORDER: readonly Firmware["type"][] = ["bios", "bmc", "cpld", "other"];

export function sortFirmware(machine: Machine, devices: readonly FittedPart[]): SortedFirmware {
  const ownersOf = ownerFinder(machine, devices);
  const owned = new Map<FittedPart, Image[]>(devices.map((device) => [device, []]));
  const system: Firmware[] = [];
  for (const image of imagesOf(machine)) {
    const owners = ownersOf(image).filter((owner) => owned.get(owner)?.length !== MAX_DEVICE_IMAGES);
    for (const owner of owners) owned.get(owner)?.push(image);
    if (owners.length === 0)
      system.push(itemOf(image.part, image.part.name, firmwareTypeOf(image, machine), image.version));
  }
  return {
    system: [...system, ...statedVersions(machine, system)].sort(
      (a, b) => TYPE_ORDER.indexOf(a.type) - TYPE_ORDER.indexOf(b.type),
    ),
    of: (device: FittedPart): DeviceFirmware => deviceFirmware(device, owned.get(device) ?? []),
  };
}
