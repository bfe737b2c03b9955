/** What looks like a fault and is none. docs/diagnosis.md lists it under "What is normal". */
import { factOf, healthOf, numberOf, type Part, STATE, stateOf } from "../machine/part.ts";
import type { Topology } from "../machine/topology.ts";
import type { Finding } from "./problem.ts";

type Sign = Pick<Finding, "kind" | "finding" | "severity" | "details">;

export function isOff(part: Part): boolean {
  return /^(off|powering(on|off))$/i.test(factOf(part, "power_state"));
}

/** Whether the system that a part serves is off. A part that several systems share is off only with all of them. */
export function isHostOff(part: Part | undefined, topology: Topology): boolean {
  const home = part && topology.homeOf(part);
  if (home && isOff(home)) return true;
  if (home && home.kind !== "chassis" && (home.kind !== "system" || topology.hosts.includes(home))) return false;
  const units =
    home?.kind === "chassis"
      ? topology.unitsIn(home).filter((unit) => unit.kind !== "system" || topology.hosts.includes(unit))
      : [];
  const served = units.length > 0 ? units : topology.hosts;
  return served.length > 0 && served.every(isOff);
}

/** Fans stop, rails drop and links go down with the host. */
export function isNormalWhileOff({ kind, finding, details }: Sign): boolean {
  if (finding === "health") return ["fan", "pump", "voltage", "sensor", "port", "network_port"].includes(kind);
  if (finding === "summary")
    return (
      (details.hw_area === "cooling" && kind !== "cooling_unit") ||
      ["voltage", "current"].includes(details.subsystem ?? "")
    );
  return ["no_input", "offline", "link_width", "input_voltage"].includes(finding) || details.bound === "lower";
}

function hasNoLink(port: Part): boolean {
  return numberOf(port, `hw_${port.kind}_link_up`) === 0 || /^(LinkDown|NoLink)$/.test(factOf(port, "link_status"));
}

/** An unplugged port makes other views of its card warn. */
function isWarningOfUnpluggedPort({ kind, finding, severity, details }: Sign, topology: Topology): boolean {
  const isNetworkView =
    /^(EthernetInterface|NetworkInterface|NetworkDeviceFunction)$/.test(details.type ?? "") ||
    (kind === "network_adapter" && finding === "summary") ||
    details.subsystem === "network";
  return isNetworkView && severity === "warning" && topology.ofKind("network_port", "component").some(hasNoLink);
}

const PORTS_AND_SENSORS = ["port", "network_port", "temperature", "voltage", "sensor"];

/** Whatever the host's power. */
export function isNormal(sign: Sign, part: Part, topology: Topology): boolean {
  const state = stateOf(part)?.value;
  if (PORTS_AND_SENSORS.includes(part.kind) && (state === STATE.disabled || state === STATE.unavailableOffline))
    return true;
  // An image that is spare, staged or for a part that is off has a bad health too.
  if (part.kind === "firmware") return healthOf(part)?.value !== 2 || (state ?? STATE.enabled) !== STATE.enabled;
  // The summary of the event log tells of the past.
  if (sign.details.subsystem === "event_log") return true;
  return (["health", "summary"].includes(sign.finding) && hasNoLink(part)) || isWarningOfUnpluggedPort(sign, topology);
}
