/** Sensors, as Dell's Sensors Profile describes them. */
import type { Resource } from "../../../snapshot/json.ts";
import { CHASSIS, type Health, status } from "../tree-builder.ts";
import type { Instance } from "./instance.ts";
import type { Server } from "./server.ts";

/** Redfish's reading type and unit, by CIM's BaseUnits. */
const UNITS: Readonly<Record<number, readonly [type: string, unit: string]>> = {
  2: ["Temperature", "Cel"],
  5: ["Voltage", "V"],
  6: ["Current", "A"],
  7: ["Power", "W"],
  19: ["Rotational", "RPM"],
  65: ["Percent", "%"],
};
const HEALTH_STATES: Readonly<Record<number, Health>> = {
  5: "OK",
  10: "Warning",
  15: "Warning",
  20: "Critical",
  25: "Critical",
  30: "Critical",
};
const THRESHOLDS = { Caution: "NonCritical", Critical: "Critical", Fatal: "Fatal" };
/** Discrete sensors that repeat the health of a supply, a processor, a module, a fan or their group. */
const REPEATS_A_PART =
  /^(PS|CPU) ?\d+ (Status|Presence)$|^DIMM\b|\bFan ?\d\w* (Status|Presence)$|\b(PS|Fan) Redundancy$/i;

/** A reading or a threshold, which is stated in units of ten to the power of UnitModifier. */
export function scaled(sensor: Instance, name: string): number | undefined {
  const value = Number(`${sensor.number(name)}e${sensor.number("UnitModifier") ?? 0}`);
  return Number.isFinite(value) ? value : undefined;
}

function thresholdsOf(sensor: Instance): Resource {
  return Object.fromEntries(
    ["Upper", "Lower"].flatMap((bound) =>
      Object.entries(THRESHOLDS).map(([level, cim]) => [
        bound + level,
        { Reading: scaled(sensor, `${bound}Threshold${cim}`) },
      ]),
    ),
  );
}

export function addSensors(server: Server): void {
  for (const sensor of server.takeRest(/sensor$/)) {
    const name = sensor.text("ElementName") || sensor.name;
    const [type, unit] = sensor.coded("BaseUnits", UNITS) ?? [];
    const health = sensor.coded("HealthState", HEALTH_STATES) ?? sensor.health();
    if (!unit && (!health || REPEATS_A_PART.test(name))) continue;
    if (!unit && /\bintrusion$/i.test(name)) {
      server.tree.set(CHASSIS, {
        PhysicalSecurity: { IntrusionSensor: health === "OK" ? "Normal" : "HardwareIntrusion" },
      });
      continue;
    }
    // A sensor that has no power, as when the host is off, is in the state Unknown and reads 0.
    const isRead = unit && (health || !/^unknown$/i.test(sensor.text("CurrentState")));
    // Such as "iDRAC.Embedded.1#CPU1Temp" or "0x17||Fan.Embedded.1A". A fan and its sensor are known by their one id.
    const id = (sensor.text("DeviceID") || sensor.fqdd).split(/[#|]/).at(-1) || name;
    server.tree.add(CHASSIS, "Sensors", "Sensor", id, {
      Name: name,
      ReadingType: type,
      ReadingUnits: unit,
      Reading: isRead ? scaled(sensor, "CurrentReading") : undefined,
      Thresholds: thresholdsOf(sensor),
      Status: status(health),
    });
  }
}
