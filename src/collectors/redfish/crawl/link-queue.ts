/** The links that a discovery has yet to follow, the most useful first: those are served early, and a cap cuts the rest. */
import { memoize } from "../../../snapshot/memo.ts";
import { foldPath } from "../../../snapshot/paths.ts";

const STAGES: readonly [name: string, paths: RegExp][] = [
  ["systems, chassis and managers", /^\/redfish\/v1(\/(Systems|Chassis|Managers)(\/[^/]+(\/(Thermal|Power))?)?)?$/i],
  [
    "processors, memory, power and cooling",
    /^\/redfish\/v1\/(Systems|Chassis)\/[^/]+\/((Processors|Memory|(Power|Thermal)Subsystem(\/(PowerSupplies|Fans|Pumps|LeakDetection(\/LeakDetectors)?))?)(\/[^/]+)?|EnvironmentMetrics)$/i,
  ],
  [
    "drives, cards and sensors",
    /^\/redfish\/v1\/((Systems|Chassis)\/[^/]+\/((PCIeDevices|Sensors|Drives|Storage(\/[^/]+\/(Drives|Volumes|Controllers))?)(\/[^/]+)?$)|(Power|Thermal)Equipment)/i,
  ],
  [
    "devices",
    /\/(PCIe\w+|Fabrics|UpdateService|Storage|PowerSubsystem|ThermalSubsystem|PowerEquipment|ThermalEquipment|Drives|(Processors|Memory)(\/[^/]+)?$)(\/|$)/i,
  ],
  ["other resources", /^(?!.*\/(LogServices|Oem)(\/|$))/i],
  ["logs and vendor data", /^/],
];

export const stageOf: (path: string) => number = memoize((path) => STAGES.findIndex(([, paths]) => paths.test(path)));

export class LinkQueue {
  /** For each stage, the links that lead down the tree, and then those that lead across it. */
  readonly #queues: Set<string>[] = STAGES.flatMap(() => [new Set<string>(), new Set<string>()]);
  readonly #taken = new Set<string>();
  /** Each spelling that has been taken, by its folded form. */
  readonly #spellings = new Map<string, string>();
  /** Other spellings of paths that were taken. They wait until it is known what the first one gave. */
  readonly #variants = new Set<string>();
  stage = "";

  get pending(): number {
    return this.#queues.reduce((sum, queue) => sum + queue.size, 0);
  }

  get hasFirstStage(): boolean {
    for (const queue of this.#queues.slice(0, 2)) for (const path of queue) if (!this.#taken.has(path)) return true;
    return false;
  }

  isTaken(path: string): boolean {
    return this.#taken.has(path);
  }

  /** Links across the tree wait, since their targets come cheaper and in their own spelling from above. */
  add(path: string, from: string): void {
    if (!this.#taken.has(path)) this.#queues[stageOf(path) * 2 + (path.startsWith(`${from}/`) ? 0 : 1)]?.add(path);
  }

  take(path: string): void {
    this.#taken.add(path);
    if (!this.#spellings.has(foldPath(path))) this.#spellings.set(foldPath(path), path);
  }

  next(lastStage: number): string | undefined {
    for (const [at, queue] of this.#queues.entries()) {
      if (at >> 1 > lastStage) break;
      for (const path of queue) {
        queue.delete(path);
        if (this.#taken.has(path)) continue;
        if (this.#spellings.has(foldPath(path))) {
          this.#variants.add(path);
          continue;
        }
        this.stage = STAGES[at >> 1]?.[0] ?? "";
        this.take(path);
        return path;
      }
    }
    return undefined;
  }

  /** Another spelling of a path that was taken, if it is worth a request of its own. */
  nextVariant(isWorthIt: (variant: string, first: string) => boolean): string | undefined {
    for (const path of this.#variants) {
      this.#variants.delete(path);
      if (this.#taken.has(path) || !isWorthIt(path, this.#spellings.get(foldPath(path)) ?? "")) continue;
      this.#taken.add(path);
      this.#spellings.set(foldPath(path), path);
      return path;
    }
    return undefined;
  }
}
