/** An instance of one of Dell's CIM classes. The hardware inventory and CIM-XML write its properties alike. */
import { visible } from "../../../input/text.ts";
import { number } from "../../../snapshot/json.ts";
import type { Health } from "../tree-builder.ts";
import { textsIn, type XmlElement } from "../xml.ts";

export const INSTANCE_TAGS: readonly string[] = ["component", "instance"];

const MAX_VALUE_LENGTH = 500;

/** The values of PrimaryStatus and of every rollup, by code and by word. 0 is unknown. */
const HEALTHS = new Map<string, Health>([
  ...["1", "ok"].map((key) => [key, "OK"] as const),
  ...["2", "degraded", "warning"].map((key) => [key, "Warning"] as const),
  ...["3", "error", "critical"].map((key) => [key, "Critical"] as const),
]);

const HEALTH_WORDS = { OK: "OK", Warning: "Degraded", Critical: "Error" } as const;

export function worstOf(healths: readonly (Health | undefined)[]): Health | undefined {
  return (["Critical", "Warning", "OK"] as const).find((health) => healths.includes(health));
}

/** Properties are found in any letter case, since firmware writes both RAIDStatus and RaidStatus. */
export class Instance {
  /** In lower case and without "DCIM_", such as "memoryview". */
  readonly className: string;
  /** Dell's id for the device, such as "DIMM.Socket.B1". */
  readonly fqdd: string;
  readonly #properties = new Map<string, { values: string[]; shown: string }>();

  constructor({ attributes, children }: XmlElement) {
    for (const property of children)
      this.#properties.set(property.attributes.name?.toLowerCase() ?? "", {
        values: textsIn(property, "value").map((value) => visible(value.slice(0, MAX_VALUE_LENGTH))),
        shown: visible(textsIn(property, "displayvalue")[0]?.slice(0, MAX_VALUE_LENGTH) ?? ""),
      });
    this.className = (attributes.classname ?? "").toLowerCase().replace(/^d?cim_/, "");
    this.fqdd = this.text("FQDD", "InstanceID", "DeviceID") || (attributes.key ?? "").slice(0, MAX_VALUE_LENGTH);
  }

  get name(): string {
    return this.text("DeviceDescription", "ElementName") || this.fqdd;
  }

  list(name: string): string[] {
    return this.#properties.get(name.toLowerCase())?.values ?? [];
  }

  /** The raw value of the first of these properties that has one. */
  text(...names: readonly string[]): string {
    return names.map((name) => this.list(name)[0]).find(Boolean) ?? "";
  }

  /** The value in words, or else the raw one. */
  shown(name: string): string {
    return this.#properties.get(name.toLowerCase())?.shown || this.text(name);
  }

  number(...names: readonly string[]): number | undefined {
    return number(this.text(...names));
  }

  /** What `table` has for the raw value. */
  coded<T>(name: string, table: Readonly<Record<number, T>>): T | undefined {
    return table[this.number(name) ?? Number.NaN];
  }

  health(name = "PrimaryStatus"): Health | undefined {
    return HEALTHS.get((this.text(name) || this.shown(name)).toLowerCase());
  }

  /** A health as an iDRAC words it in Redfish's `Oem`, which rules/vendors/dell.yml reads. */
  healthWord(name = "PrimaryStatus"): string | undefined {
    const health = this.health(name);
    return health && HEALTH_WORDS[health];
  }
}
