import type { Resource } from "../../../snapshot/json.ts";
import type { Health } from "../tree-builder.ts";
import type { Fault } from "./host.ts";

/** The `Status` of a part with these faults. `otherwise` is its health if it has none. */
export function statusOf(faults: readonly Fault[], otherwise?: Health): Resource {
  const worst = (["Critical", "Warning"] as const).find((one) => faults.some(({ severity }) => severity === one));
  const conditions = faults.map(({ severity, message }) => ({ Severity: severity, Message: message }));
  return { State: "Enabled", Health: worst ?? otherwise, Conditions: worst && conditions };
}

/** The fault if `holds`, as a list to spread. */
export function faultIf(holds: unknown, severity: Health, message: string): Fault[] {
  return holds ? [{ severity, message }] : [];
}
