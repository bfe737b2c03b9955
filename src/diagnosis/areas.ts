/** The four areas of a machine, which the label `hw_area` names. */
import type { Subject } from "./problem.ts";

/** Each is held against "kind resource name", and the first that matches counts. */
const AREAS: readonly (readonly [string, RegExp])[] = [
  ["storage", /^(drive|volume|storage|storage_controller) |Storage\//],
  ["cooling", /^(fan|pump|temperature|cooling|leak_detector) |\/Thermal|^redundancy .*([Ff]an|FAN)/],
  ["power", /^(power_supply|circuit|outlet) |\/Power(Subsystem)?[#/ ]|^redundancy .*([Pp]ower|POWER|[Pp]su|PSU)/],
  ["memory", /^memory /],
];

/** "" for a part in none. For a subsystem, `kind` is the subsystem's name. */
export function areaOf({ kind, resource, name }: Pick<Subject, "kind" | "resource" | "name">): string {
  const words = `${kind} ${resource} ${name}`;
  return AREAS.find(([, pattern]) => pattern.test(words))?.[0] ?? "";
}
