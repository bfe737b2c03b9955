/** How the parts of a machine hang together: by the BMC's own links, and by their paths. */
import type { LinkFact } from "../rules/fact-names.ts";
import { groupBy } from "../snapshot/lists.ts";
import { foldPath, parentOf } from "../snapshot/paths.ts";
import { factOf, factsOf, type Part, type Parts } from "./part.ts";

/** Parts on one side of a relation, for each part on the other. */
class Relation {
  readonly #related = new Map<Part, Set<Part>>();

  add(part: Part, other: Part): void {
    if (part !== other) this.#related.set(part, (this.#related.get(part) ?? new Set<Part>()).add(other));
  }

  of(part: Part): Part[] {
    return [...(this.#related.get(part) ?? [])];
  }
}

/** What runs in a chassis, and shares its fate. */
export const UNIT_KINDS: ReadonlySet<string> = new Set(["system", "pdu", "cooling_unit"]);

/** Whether a chassis is a piece of a machine, such as a riser or a backplane, and not the box around it. */
export function isModule(chassis: Part): boolean {
  return /^(Module|Component|Card|StorageEnclosure|Expansion|Sidecar)$/.test(factOf(chassis, "type"));
}

/** Two parts may each have a view under the other. */
const MAX_DEPTH = 32;

export class Topology {
  /** The systems that boot. A GPU baseboard is a system too, with no BIOS. */
  readonly hosts: readonly Part[];
  readonly #parts: Parts;
  readonly #byKind: ReadonlyMap<string, readonly Part[]>;
  readonly #emptyByKind: ReadonlyMap<string, readonly Part[]>;
  readonly #byPlace = new Map<string, Part>();
  readonly #linkedFrom = new Map<LinkFact, Relation>();
  #children: Relation | undefined;
  #units: Relation | undefined;

  constructor(parts: Parts) {
    this.#parts = parts;
    this.#byKind = groupBy(
      parts.all.filter(({ isFitted }) => isFitted),
      ({ kind }) => kind,
    );
    this.#emptyByKind = groupBy(
      parts.all.filter(({ isFitted }) => !isFitted),
      ({ kind }) => kind,
    );
    const systems = this.ofKind("system");
    const booting = systems.filter(({ views }) => views[0].isPrimary);
    this.hosts = booting.length > 0 ? booting : systems;
    for (const part of parts.all) for (const { place } of part.views) this.#byPlace.set(foldPath(place), part);
  }

  get fitted(): Part[] {
    return [...this.#byKind.values()].flat();
  }

  /** The fitted parts of these kinds. */
  ofKind(...kinds: string[]): Part[] {
    return kinds.flatMap((kind) => this.#byKind.get(kind) ?? []);
  }

  emptySlots(kind: string): readonly Part[] {
    return this.#emptyByKind.get(kind) ?? [];
  }

  /** The part with a view at just this place, in any spelling. */
  at(place: string): Part | undefined {
    return this.#byPlace.get(foldPath(place));
  }

  /** The parts that a part's links of this name lead to. */
  linked(part: Part, link: LinkFact): Part[] {
    return [...new Set(factsOf(part, link).flatMap((place) => this.#byPlace.get(place) ?? []))].filter(
      (other) => other !== part,
    );
  }

  /** The parts whose links of this name lead to a part. */
  linkedFrom(part: Part, link: LinkFact): Part[] {
    let relation = this.#linkedFrom.get(link);
    if (!relation) {
      relation = new Relation();
      for (const from of this.#parts.all)
        if (from.facts.some(({ rule }) => rule.name === link))
          for (const to of this.linked(from, link)) relation.add(to, from);
      this.#linkedFrom.set(link, relation);
    }
    return relation.of(part);
  }

  /** The nearest part above each of its views, by path. */
  parentsOf(part: Part): Part[] {
    const parents = part.views.flatMap(({ place }) => this.#parts.locate(parentOf(place))?.part ?? []);
    return [...new Set(parents)].filter((parent) => parent !== part);
  }

  childrenOf(part: Part): Part[] {
    if (!this.#children) {
      this.#children = new Relation();
      for (const child of this.#parts.all)
        for (const parent of this.parentsOf(child)) this.#children.add(parent, child);
    }
    return this.#children.of(part);
  }

  /** The system, chassis or other unit under whose path a part lies, or the part itself if it is one. */
  homeOf(part: Part): Part | undefined {
    let at: Part | undefined = part;
    for (let steps = 0; at && steps < MAX_DEPTH; steps++) {
      if (at.kind === "chassis" || UNIT_KINDS.has(at.kind)) return at;
      at = this.#parts.locate(parentOf(at.views[0].place))?.part;
    }
    return undefined;
  }

  /** All that it lies in directly, by path or by link. A module lies in the systems that it names. */
  holdersOf(part: Part): Part[] {
    const systems = part.kind === "chassis" && !isModule(part) ? [] : this.linked(part, "systems");
    return [...this.parentsOf(part), ...this.linked(part, "inside"), ...this.linkedFrom(part, "contains"), ...systems];
  }

  isOutermost(chassis: Part): boolean {
    return (
      chassis.views[0].within === "" && this.linkedFrom(chassis, "contains").every(({ kind }) => kind !== "chassis")
    );
  }

  /**
   * The chassis that a system, a PDU or a cooling unit names or is named by. Without such links it has the chassis with
   * its own id, or all the outermost ones if it is the only one of its kind.
   */
  chassisOf(unit: Part): Part[] {
    const linked = new Set([...this.linked(unit, "chassis"), ...this.linkedFrom(unit, "systems")]);
    const stated = [...linked].filter(({ kind }) => kind === "chassis");
    if (stated.length > 0) return stated;
    const all = this.#byKind.get("chassis") ?? [];
    if (this.#byKind.get(unit.kind)?.length === 1) return all.filter((chassis) => this.isOutermost(chassis));
    const namesake = this.at(unit.views[0].place.replace(/\/Systems\//i, "/Chassis/"));
    return namesake?.kind === "chassis" ? [namesake] : [];
  }

  /** The systems, PDUs and cooling units that rely on a chassis. A lone system relies on every outermost one. */
  unitsIn(chassis: Part): Part[] {
    if (!this.#units) {
      this.#units = new Relation();
      for (const unit of this.ofKind(...UNIT_KINDS)) for (const own of this.chassisOf(unit)) this.#units.add(own, unit);
    }
    const units = this.#units.of(chassis);
    return units.length === 0 && this.hosts.length === 1 && this.isOutermost(chassis) ? [...this.hosts] : units;
  }
}
