/** Views → parts: each once, with its kind, its name and whether it is fitted. */
import { groupBy } from "../../snapshot/lists.ts";
import { parentOf, resourceOf } from "../../snapshot/paths.ts";
import type { Located, Part, Parts } from "../part.ts";
import { groupCopies } from "./copies.ts";
import { VIRTUAL_MEDIA } from "./kinds.ts";
import type { View } from "./views.ts";

type Draft = { -readonly [Key in keyof Part]: Part[Key] };

const TITLES = new Map(
  Object.entries({
    gpu: "GPU",
    pdu: "PDU",
    pcie_device: "PCIe device",
    processor: "CPU",
    memory: "DIMM",
    manager: "BMC",
    network_port: "Port",
  }),
);

function titleOf({ kind, type }: View): string {
  if (kind === "component" || kind === "redundancy") return type;
  return TITLES.get(kind) ?? kind.charAt(0).toUpperCase() + kind.slice(1).replaceAll("_", " ");
}

/** Whether an id says something, as a number in decimal or hexadecimal does not. */
function isWord(id: string): boolean {
  return /[g-z]/i.test(id);
}

function ownName(views: Part["views"]): string {
  const [lead] = views;
  const named = views.find((view) => view.name !== "" && view.kind === lead.kind);
  if (named) return named.name;
  if (lead.id === "Self") return titleOf(lead);
  return isWord(lead.id) ? lead.id : `${titleOf(lead)} ${lead.id}`;
}

/** Kinds whose names mean little without the device that they belong to. */
const SUB_PARTS = new Set(["port", "network_port"]);

function prefixed(name: string, owner: Part | undefined): string {
  if (!owner) return name;
  const [{ id, where }] = owner.views;
  if (name.includes(owner.name) || (isWord(id) && name.includes(id))) return name;
  // A card's name may be a line of sales text with its slot at the end.
  return `${where && owner.name.endsWith(`(${where})`) ? where : owner.name} ${name}`;
}

function suffixed(name: string, detail: string): string {
  return detail === "" || name.includes(detail) ? name : `${name} (${detail})`;
}

/** Makes namesakes of one kind differ, by the first detail that tells them apart. */
function separate(namesakes: readonly Draft[], ownerOf: (part: Part) => Part | undefined): void {
  const isOneAnId = namesakes.some(({ name, views }) => name === views[0].id);
  const ways: ((part: Part) => string)[] = [
    (part: Part): string => suffixed(part.name, part.views.find((view) => view.where)?.where ?? ""),
    (part: Part): string => prefixed(part.name, ownerOf(part)),
    (part: Part): string => (isOneAnId ? part.views[0].id : part.name),
    (part: Part): string => suffixed(part.name, part.views[0].id),
    (part: Part): string => `${part.name} (${part.views[0].id})`,
    (part: Part): string => prefixed(`${part.name} (${part.views[0].id})`, ownerOf(part)),
    (part: Part): string => `${part.name} (${part.resource})`,
  ];
  for (const way of ways) {
    const names = namesakes.map(way);
    if (new Set(names).size < names.length) continue;
    for (const [at, part] of namesakes.entries()) part.name = names[at] as string;
    return;
  }
}

/** A service that lists no GPU among its processors still shows each as a PCIe device with a GPU's function, or in a vendor's list. */
function gpuCardsIn(views: readonly View[]): Set<string> {
  if (views.some((view) => view.kind === "gpu")) return new Set();
  const cards = views.filter((view) => view.type === "PCIeFunction" && view.within !== "").map((view) => view.within);
  return new Set(cards.length > 0 ? cards : views.filter((view) => view.isGpu).map((view) => view.place));
}

function kindOf(views: Part["views"], gpuCards: ReadonlySet<string>): string {
  if (views.some(({ isVirtual }) => isVirtual)) return VIRTUAL_MEDIA;
  const [{ kind }] = views;
  const isCard = kind === "pcie_device" || views[0].isGpu;
  return isCard && views.some(({ place }) => gpuCards.has(place)) ? "gpu" : kind;
}

/** Evidence of a part outweighs another view's Absent, and Absent outweighs a view with no evidence. */
function isAbsent(views: Part["views"]): boolean {
  const alike = views.filter(({ kind }) => kind === views[0].kind);
  return alike.some(({ absent }) => absent) && !alike.some(({ absent, hasEvidence }) => hasEvidence && !absent);
}

const KINDS_IN_SLOTS = new Set(["processor", "memory", "drive", "power_supply"]);

function isEmptySlot(views: Part["views"]): boolean {
  return KINDS_IN_SLOTS.has(views[0].kind) && views.every(({ looksEmpty, absent }) => looksEmpty || absent);
}

/** `views` must be in a fixed order, such as that of their paths, for the result to be the same in any order of fetching. */
export function identifyParts(seen: readonly View[]): Parts {
  const views = seen.filter(({ isExcluded }) => !isExcluded);
  const places = new Map<string, Located>();
  const gpuCards = gpuCardsIn(views);
  const draftOf = (group: readonly View[]): Draft => {
    const copies = group as [View, ...View[]];
    const absent = isAbsent(copies);
    return {
      kind: kindOf(copies, gpuCards),
      resource: resourceOf(copies[0].place),
      name: ownName(copies),
      absent,
      isFitted: !absent && !isEmptySlot(copies),
      views: copies,
      readings: [],
      facts: [],
    };
  };
  const all = groupCopies(views).map(draftOf);
  for (const part of all)
    for (const [position, { place }] of part.views.entries()) places.set(place, { part, position });
  const excluded =
    views.length < seen.length ? groupCopies(seen).filter((group) => group.every(({ isExcluded }) => isExcluded)) : [];

  function locate(place: string): Located | undefined {
    for (let at = place; at !== ""; at = parentOf(at)) {
      const found = places.get(at);
      if (found) return found;
    }
    return undefined;
  }
  const ownerOf = (part: Part): Part | undefined => locate(parentOf(part.views[0].place))?.part;

  // Owners come before their parts in path order, so a prefix is the owner's final name.
  for (const ofKind of groupBy([...all, ...excluded.map(draftOf)], (part) => part.kind).values()) {
    for (const part of ofKind) if (SUB_PARTS.has(part.kind)) part.name = prefixed(part.name, ownerOf(part));
    for (const namesakes of groupBy(ofKind, (part) => part.name).values())
      if (namesakes.length > 1) separate(namesakes, ownerOf);
  }
  return { all, locate };
}
