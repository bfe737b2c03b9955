/** Builds the standard Redfish tree of one machine. Properties that are undefined or "" are left out. */
import { InputError } from "../../input/errors.ts";
import { isResource, type Resource } from "../../snapshot/json.ts";
import { ROOT } from "../../snapshot/paths.ts";
import { MAX_DOCUMENTS } from "../import-limits.ts";

export const SYSTEM: string = `${ROOT}/Systems/1`;
export const CHASSIS: string = `${ROOT}/Chassis/1`;

export type Health = "OK" | "Warning" | "Critical";

export function link(path: string): Resource {
  return { "@odata.id": path };
}

/** A part's `Status`. Each of `messages` becomes a condition, which the diagnosis quotes. */
export function status(health?: Health, state = "Enabled", messages: readonly string[] = []): Resource {
  const conditions = messages.map((message) => ({ Message: message, Severity: health }));
  return { State: state, Health: health, Conditions: conditions.length > 0 ? conditions : undefined };
}

function pruned(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(pruned).filter((item) => item !== undefined);
  if (!isResource(value)) return value === "" || Number.isNaN(value) ? undefined : value;
  const entries = Object.entries(value)
    .map(([key, item]) => [key, pruned(item)])
    .filter(([, item]) => item !== undefined);
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

/** Starts with a service root, SYSTEM and CHASSIS, which link to each other. */
export class TreeBuilder {
  readonly #documents = new Map<string, Record<string, unknown>>();
  /** How often each path was asked for, so that many parts with one id are numbered in linear time. */
  readonly #repeats = new Map<string, number>();

  constructor() {
    this.#create(ROOT, "ServiceRoot", { Id: "RootService", RedfishVersion: "1.17.0" });
    this.add(ROOT, "Systems", "ComputerSystem", "1", { Name: "System", Links: { Chassis: [link(CHASSIS)] } });
    this.add(ROOT, "Chassis", "Chassis", "1", { Name: "Chassis", Links: { ComputerSystems: [link(SYSTEM)] } });
  }

  #create(path: string, type: string, properties: Resource): void {
    if (this.#documents.size >= MAX_DOCUMENTS)
      throw new InputError(`it describes more than the limit of ${MAX_DOCUMENTS} parts. Give the file of one machine.`);
    const schema = type.endsWith("Collection") ? type : `${type}.v1_0_0`;
    this.#documents.set(path, { "@odata.id": path, "@odata.type": `#${schema}.${type}` });
    this.set(path, properties);
  }

  #at(path: string): Record<string, unknown> {
    const document = this.#documents.get(path);
    if (!document) throw new Error(`${path} is not in the tree`);
    return document;
  }

  /** Sets top-level properties of a document that is in the tree. An empty value leaves the earlier one. */
  set(path: string, properties: Resource): void {
    Object.assign(this.#at(path), pruned(properties));
  }

  /** Adds to a list in a document, such as `append(SYSTEM, "PCIeDevices", link(device))`. */
  append(path: string, property: string, item: Resource): void {
    const document = this.#at(path);
    document[property] ??= [];
    (document[property] as unknown[]).push(pruned(item) ?? {});
  }

  /** The one document at `parent`/`name`, linked from its parent, such as a processor's metrics. Returns its path. */
  child(parent: string, name: string, type: string, properties: Resource = {}): string {
    const path = `${parent}/${name}`;
    if (this.#documents.has(path)) this.set(path, properties);
    else this.#create(path, type, properties);
    this.#at(parent)[name] = link(path);
    return path;
  }

  /**
   * Adds a member to the collection `parent`/`collection`, which is made on first use, and returns the member's path.
   * `id` may be any text: it is made fit for a path, and numbered if it is taken. A Storage lists its `Drives` itself.
   */
  add(parent: string, collection: string, type: string, id: string, properties: Resource): string {
    const safeId = id.slice(0, 200).replace(/[^\w.:-]+|^\.+/g, "_") || "_";
    const wanted = `${parent}/${collection}/${safeId}`;
    const count = (this.#repeats.get(wanted.toLowerCase()) ?? 0) + 1;
    this.#repeats.set(wanted.toLowerCase(), count);
    const suffix = count > 1 ? `~${count}` : "";
    const path = wanted + suffix;
    this.#create(path, type, { Id: safeId + suffix, ...properties });
    if (collection === "Drives") this.append(parent, collection, link(path));
    else this.append(this.child(parent, collection, `${type}Collection`), "Members", link(path));
    return path;
  }

  build(): Resource {
    for (const document of this.#documents.values())
      if (Array.isArray(document.Members)) document["Members@odata.count"] = document.Members.length;
    return Object.fromEntries(this.#documents);
  }
}
