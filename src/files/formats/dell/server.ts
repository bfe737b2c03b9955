/** The tree of a Dell server while it is built, with the instances that it is built from. */
import type { Resource } from "../../../snapshot/json.ts";
import { groupBy } from "../../../snapshot/lists.ts";
import { link, TreeBuilder } from "../tree-builder.ts";
import type { Instance } from "./instance.ts";

export class Server {
  readonly tree: TreeBuilder = new TreeBuilder();
  /** The path of each part, by its FQDD. */
  readonly paths: Map<string, string> = new Map();
  /** The path of each PCIe function, by its FQDD. */
  readonly functions: Map<string, string> = new Map();
  readonly #untaken: Map<string, readonly Instance[]>;

  constructor(instances: readonly Instance[]) {
    this.#untaken = new Map(groupBy(instances, ({ className }) => className));
  }

  /** The instances of these classes. Each class is given out once. */
  take(...classNames: readonly string[]): Instance[] {
    return classNames.flatMap((name) => {
      const instances = this.#untaken.get(name.toLowerCase()) ?? [];
      this.#untaken.delete(name.toLowerCase());
      return instances;
    });
  }

  takeRest(pattern: RegExp): Instance[] {
    return this.take(...[...this.#untaken.keys()].filter((name) => pattern.test(name)));
  }

  /** Adds the part that an instance describes, under its FQDD and its name. */
  add(parent: string, collection: string, type: string, instance: Instance, properties: Resource): string {
    const path = this.tree.add(parent, collection, type, instance.fqdd, { Name: instance.name, ...properties });
    this.paths.set(instance.fqdd, path);
    return path;
  }

  linksTo(fqdds: readonly string[]): Resource[] {
    return fqdds.flatMap((fqdd) => this.paths.get(fqdd) ?? []).map(link);
  }

  functionsOf(instances: readonly Instance[]): Resource[] {
    return instances.flatMap(({ fqdd }) => this.functions.get(fqdd) ?? []).map(link);
  }
}

export function madeBy(instance: Instance): Resource {
  return {
    Manufacturer: instance.text("Manufacturer"),
    Model: instance.text("Model").replace(/\s+/g, " "),
    SerialNumber: instance.text("SerialNumber"),
    // A PPID is a country, the part number, and then what identifies the one piece.
    PartNumber: instance.text("PartNumber") || instance.text("PPID").replaceAll("-", "").slice(2, 8),
  };
}
