/** Power supplies and fans, with their redundancy. */
import { CHASSIS, type Health, status } from "../tree-builder.ts";
import { type Instance, worstOf } from "./instance.ts";
import { scaled } from "./sensors.ts";
import { madeBy, type Server } from "./server.ts";

/** Fully redundant, degraded, lost, and overall failure. */
const REDUNDANCY: Readonly<Record<number, Health>> = { 2: "OK", 3: "Warning", 4: "Critical", 5: "Critical" };

/** Each member states the redundancy of its whole group. */
function addRedundancy(
  server: Server,
  subsystem: string,
  property: string,
  name: string,
  members: readonly Instance[],
): void {
  const health = worstOf(members.map((member) => member.coded("RedundancyStatus", REDUNDANCY)));
  if (!health) return;
  const group = server.linksTo(members.map(({ fqdd }) => fqdd));
  server.tree.append(subsystem, property, {
    GroupName: name,
    Name: name,
    RedundancyGroup: group,
    Status: status(health),
  });
}

function lineInputOf(state: string): string | undefined {
  if (/\b(AC|DC|input) lost/i.test(state)) return "LossOfInput";
  return /out.of.range/i.test(state) ? "OutOfRange" : undefined;
}

export function addPowerSupplies(server: Server): void {
  const supplies = server.take("PowerSupplyView", "EnclosurePSUView");
  if (supplies.length === 0) return;
  const subsystem = server.tree.child(CHASSIS, "PowerSubsystem", "PowerSubsystem");
  for (const supply of supplies) {
    // A list of what its IPMI sensor asserts, such as "Presence Detected, Failure Detected".
    const state = supply.text("DetailedState");
    const faults = state
      .split(/[,;]/)
      .map((one) => one.trim())
      .filter((one) => !/^(presence detected)?$/i.test(one));
    const isAbsent = /^absent$/i.test(state);
    const path = server.add(subsystem, "PowerSupplies", "PowerSupply", supply, {
      ...madeBy(supply),
      FirmwareVersion: supply.text("FirmwareVersion"),
      PowerSupplyType: supply.coded("Type", { 0: "AC", 1: "DC" }),
      PowerCapacityWatts: supply.number("TotalOutputPower"),
      LineInputStatus: lineInputOf(state),
      Status: isAbsent
        ? status(undefined, "Absent")
        : status(supply.health(), "Enabled", supply.health() ? faults : []),
    });
    if (!isAbsent)
      server.tree.child(path, "Metrics", "PowerSupplyMetrics", {
        InputVoltage: { Reading: supply.number("InputVoltage") },
      });
  }
  addRedundancy(server, subsystem, "PowerSupplyRedundancy", "Power supply redundancy", supplies);
}

export function addFans(server: Server): void {
  const fans = server.take("FanView");
  if (fans.length === 0) return;
  const subsystem = server.tree.child(CHASSIS, "ThermalSubsystem", "ThermalSubsystem");
  for (const fan of fans)
    server.add(subsystem, "Fans", "Fan", fan, {
      SpeedPercent: { Reading: fan.number("PWM"), SpeedRPM: scaled(fan, "CurrentReading") },
      Status: status(fan.health()),
    });
  addRedundancy(server, subsystem, "FanRedundancy", "Fan redundancy", fans);
}
