/** What every row of the inventory has: the part's name and slot, and the diagnosis's word on it. */
import type { Diagnosis, Finding } from "../diagnosis/problem.ts";
import { healthOf, type Part } from "../machine/part.ts";
import { slotOf } from "../machine/slots.ts";
import type { Topology } from "../machine/topology.ts";
import { groupBy } from "../snapshot/lists.ts";
import type { Item, Status } from "./types.ts";

export type ItemOf = (part: Part) => Item;

function statusOf(part: Part, findings: readonly Finding[]): Status {
  if (findings.length > 0) return findings.some(({ severity }) => severity === "critical") ? "critical" : "warning";
  return healthOf(part)?.shown === 0 ? "ok" : "unknown";
}

export function itemsOf(topology: Topology, diagnosis: Diagnosis): ItemOf {
  const byResource = groupBy(diagnosis.findings, ({ resource }) => resource);
  return (part: Part): Item => {
    const findings: readonly Finding[] = byResource.get(part.resource) ?? [];
    const verdicts = findings
      .filter(({ finding }) => finding !== "health" && finding !== "summary")
      .map(({ severity, message }) => ({ level: severity, message }));
    return {
      resource: part.resource,
      name: part.name,
      slot: slotOf(part, topology),
      status: statusOf(part, findings),
      verdicts,
    };
  };
}
