/** Decides which views are one physical part. */
import { addTo, type Group, groupBy } from "../../snapshot/lists.ts";
import { memoize } from "../../snapshot/memo.ts";
import { compareNaturally, foldPath, parentOf } from "../../snapshot/paths.ts";
import { KEY_FORMS, placeKey, systemOrChassisOf } from "./identity-keys.ts";
import type { View } from "./views.ts";

/** Kinds that are often another view of some device, from the most telling to the least. */
const SECONDARY_KINDS = ["storage_controller", "chassis", "pcie_device", "sensor", "component"];
const MAY_BE_VIEW_OF: Readonly<Record<string, readonly string[]>> = {
  storage_controller: ["drive"],
  chassis: ["gpu"],
  pcie_device: ["gpu", "network_adapter", "storage_controller", "drive", "processor"],
  sensor: ["temperature", "voltage", "fan"],
};

function byPrecedence(a: View, b: View): number {
  return (
    SECONDARY_KINDS.indexOf(a.kind) - SECONDARY_KINDS.indexOf(b.kind) ||
    a.rank - b.rank ||
    compareNaturally(a.place, b.place)
  );
}

/** Whether `view` can be another view of the part that `lead` stands for. */
function fits(lead: View, view: View): boolean {
  if (view.kind === "component") return lead.kind !== "system";
  if (view.kind === lead.kind)
    return !["system", "chassis", "manager"].includes(lead.kind) || foldPath(lead.place) === foldPath(view.place);
  return MAY_BE_VIEW_OF[view.kind]?.includes(lead.kind) ?? false;
}

function differ(a: string, b: string): boolean {
  return a !== "" && b !== "" && a !== b;
}

/** Members of one collection, and parts with different UUIDs or serial numbers, are different parts. */
function areDistinct(a: View, b: View, trustSerials: boolean): boolean {
  if (parentOf(a.place) === parentOf(b.place)) return true;
  return differ(a.uuid, b.uuid) || (trustSerials && a.kind === b.kind && differ(a.serial, b.serial));
}

/** Keys can chain any number of views together, and each further one is compared with all before it. */
const MAX_GROUP = 64;

class Groups {
  readonly #of = new Map<View, View[]>();

  of(view: View): View[] {
    return this.#of.get(view) ?? [view];
  }

  join(a: View, b: View, trustSerials = true): void {
    const [left, right] = [this.of(a), this.of(b)];
    if (left.length + right.length > MAX_GROUP) return;
    if (left.includes(b) || left.some((one) => right.some((other) => areDistinct(one, other, trustSerials)))) return;
    const joined = [...left, ...right].sort(byPrecedence);
    if (!joined.every((view, at) => at === 0 || fits(joined[0] as View, view))) return;
    for (const view of joined) this.#of.set(view, joined);
  }
}

const branchOf = memoize((place) => foldPath(place).split("/")[3] ?? "");

/** No part is shown in more places than this. A key that more views share is a placeholder. */
const MAX_COPIES = 8;

/** Any number of lists may show one sensor: the old arrays, the new collections and each chassis's summary. */
const LISTED_OFTEN = new Set(["temperature", "voltage", "fan"]);

/** A key that two siblings share, such as the serial number of their board, identifies nothing. */
function isAmbiguous(key: string, views: readonly View[]): boolean {
  if (views.length > MAX_COPIES) return true;
  // A model alone ties a controller to its PCIe device, but not two devices to each other.
  if (key.startsWith("like:card ") && !views.some(({ kind }) => kind === "storage_controller")) return true;
  const strong = /^(serial|uuid|same|bus):/.test(key);
  // A weaker key must single out one view of each type, under Systems and under Chassis.
  const sources = views.map(({ place, type, kind }) =>
    strong || LISTED_OFTEN.has(kind) ? parentOf(place) : key === placeKey(place) ? place : type + branchOf(place),
  );
  return new Set(sources).size < views.length;
}

function holdersOfKeys(views: readonly View[]): Map<string, Group<View>> {
  const sharing = new Map<string, Group<View>>();
  const devices = new Map(views.filter((view) => view.kind === "pcie_device").map((view) => [view.place, view]));
  const hasManyHosts = views.filter((view) => view.kind === "system").length > 1;
  for (const view of views) {
    addTo(sharing, placeKey(view.place), view);
    // An empty slot may keep the serial number of the part that has moved out of it.
    if (view.serial && !view.absent) addTo(sharing, `serial:${view.serial}`, view);
    if (view.uuid && !view.absent) addTo(sharing, `uuid:${view.uuid}`, view);
    for (const key of view.keys) {
      const isAddress = key.startsWith("bus:");
      const isLocal = isAddress || key.startsWith("slot:");
      // A function's address is its device's.
      const holder = isAddress && view.kind === "component" ? devices.get(parentOf(parentOf(view.place))) : view;
      if (!holder || (isLocal && holder.absent)) continue;
      // Each host has its own bus and its own slots.
      const scoped =
        (isLocal || /^like:(card|bay) /.test(key)) && hasManyHosts ? `${key} ${systemOrChassisOf(view.place)}` : key;
      const holders: readonly View[] = sharing.get(scoped) ?? [];
      if (holders.length <= MAX_COPIES && !holders.includes(holder)) addTo(sharing, scoped, holder);
    }
  }
  return sharing;
}

function joinByKeys(views: readonly View[], groups: Groups): void {
  const usable = [...holdersOfKeys(views)].filter(([key, holders]) => holders.length > 1 && !isAmbiguous(key, holders));
  for (const form of KEY_FORMS) {
    for (const [key, holders] of usable) {
      if (!key.startsWith(`${form}:`)) continue;
      holders.sort(byPrecedence);
      for (const [at, view] of holders.entries())
        for (const earlier of holders.slice(0, at)) groups.join(earlier, view);
    }
  }
}

/** AMI lists a sensor under its own board, and again under the chassis that contains the board. */
function joinNestedSensors(views: readonly View[], groups: Groups): void {
  const containers = new Map(
    views
      .filter((view) => view.kind === "chassis" && view.within)
      .map((view) => [systemOrChassisOf(view.place), systemOrChassisOf(view.within)]),
  );
  if (containers.size === 0) return;
  const sensors = views.filter((view) => view.type === "Sensor" && view.name === view.id);
  const byChassis = new Map(sensors.map((view) => [`${systemOrChassisOf(view.place)} ${view.id}`, view]));
  // The same sensor on several boards, as on blades, is several sensors.
  for (const [key, [inner, ...others]] of groupBy(
    sensors,
    (view) => `${containers.get(systemOrChassisOf(view.place))} ${view.id}`,
  )) {
    const outer = byChassis.get(key);
    if (outer && others.length === 0) groups.join(outer, inner);
  }
}

/**
 * A DPU's BMC shows its one adapter under each of its chassis, with no serial number. Chassis whose ids differ only in
 * a number, such as two risers, each have their own.
 */
function joinRepeatedAdapters(views: readonly View[], groups: Groups): void {
  if (views.filter((view) => view.kind === "system").length > 1) return;
  const adapters = views.filter(({ type, id, serial }) => type === "NetworkAdapter" && serial === "" && !/\d/.test(id));
  for (const [first, ...others] of groupBy(adapters, (one) => `${one.id} ${one.name} ${one.pciAddress}`).values()) {
    const chassis = new Set([first, ...others].map(({ place }) => systemOrChassisOf(place).replace(/\d+/g, "")));
    if (chassis.size > others.length) for (const other of others) groups.join(first, other);
  }
}

/** The ports and functions of one adapter, under each view of it and under the network interfaces that name it. */
function joinAdapterPieces(views: readonly View[], groups: Groups): void {
  const holders = new Map(
    views
      .filter(({ kind, type }) => kind === "network_adapter" || type === "NetworkInterface")
      .map((view) => [foldPath(view.place), view]),
  );
  function keyOf({ place, kind, id }: View): string {
    const holder = holders.get(foldPath(parentOf(parentOf(place))));
    const adapter = holder?.within ? holders.get(foldPath(holder.within)) : holder;
    return adapter ? `${groups.of(adapter)[0]?.place} ${kind} ${id}` : place;
  }
  const pieces = views.filter(({ kind, type }) => kind === "network_port" || type === "NetworkDeviceFunction");
  for (const [first, ...others] of groupBy(pieces, keyOf).values())
    for (const other of others) groups.join(first, other);
}

/** Old and new lists of the same bays, as [which views are old, new type, whether they lie under one chassis]. */
const PARALLEL_LISTS: readonly [(view: View) => boolean, string, boolean][] = [
  [({ type }: View): boolean => type === "PowerSupplies", "PowerSupply", true],
  [({ type }: View): boolean => type === "Fans", "Fan", true],
  [({ type, place }: View): boolean => type === "Redundancy" && place.includes("/Thermal#"), "FanRedundancy", true],
  [
    ({ type, place }: View): boolean => type === "Redundancy" && place.includes("/Power#"),
    "PowerSupplyRedundancy",
    true,
  ],
  [({ type, kind }: View): boolean => type === "Devices" && kind === "drive", "Drive", false],
  [({ type }: View): boolean => type === "StorageControllers", "StorageController", true],
];

/** Where no key ties two such lists together, but as many are left in each, they are in the same order. */
function joinByPosition(views: readonly View[], groups: Groups): void {
  for (const [isOld, newType, scoped] of PARALLEL_LISTS) {
    const isNew = (view: View): boolean => view.type === newType;
    const left = views.filter(
      (view) => (isOld(view) && !groups.of(view).some(isNew)) || (isNew(view) && !groups.of(view).some(isOld)),
    );
    const scope = (view: View): string =>
      !scoped
        ? ""
        : view.kind === "storage_controller"
          ? parentOf(parentOf(view.place))
          : systemOrChassisOf(view.place);
    for (const near of groupBy(left, scope).values()) {
      const olds = near.filter(isOld);
      let news = near.filter(isNew);
      // The old model may leave out empty supply bays.
      if (olds.length !== news.length && newType === "PowerSupply") news = news.filter((view) => !view.absent);
      if (olds.length !== news.length) continue;
      // The two models of a supply bay may disagree on the serial number for a while after a swap.
      for (const [at, old] of olds.entries()) groups.join(old, news[at] as View, old.kind !== "power_supply");
    }
  }
}

/**
 * A GPU baseboard that carries the host's CPUs is a system too, and lists them again. The two sides read different
 * serial numbers, one from the processor and one from its module.
 */
function joinBaseboardCpus(views: readonly View[], groups: Groups): void {
  const systems = views.filter((view) => view.kind === "system");
  const [host, ...otherHosts] = systems.filter((view) => view.isPrimary);
  if (!host || otherHosts.length > 0) return;
  const cpus = groupBy(
    views.filter((view) => view.kind === "processor" && view.isPrimary && !view.absent),
    (view) => systemOrChassisOf(view.place),
  );
  const own = cpus.get(systemOrChassisOf(host.place)) ?? [];
  for (const baseboard of systems.filter((view) => view !== host)) {
    const again = cpus.get(systemOrChassisOf(baseboard.place));
    if (again?.length === own.length) for (const [at, cpu] of own.entries()) groups.join(cpu, again[at] as View, false);
  }
}

/** The views of each part, the winning one first. `views` must be in a fixed order. */
export function groupCopies(views: readonly View[]): View[][] {
  const groups = new Groups();
  joinByKeys(views, groups);
  joinNestedSensors(views, groups);
  joinRepeatedAdapters(views, groups);
  joinAdapterPieces(views, groups);
  joinByPosition(views, groups);
  joinBaseboardCpus(views, groups);
  return views.flatMap((view) => {
    const group = groups.of(view);
    return group[0] === view ? [group] : [];
  });
}
