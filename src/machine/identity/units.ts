import { number, type Resource, text } from "../../snapshot/json.ts";

/** Spellings from the field, in lower case, and the Redfish unit that each means. */
const SPELLINGS = new Map<string, string>(
  Object.entries({
    Cel: ["cel", "c", "celsius", "°c", "degrees c", "degreesc"],
    V: ["v", "volts", "volt"],
    A: ["a", "amps", "amperes"],
    W: ["w", "watts", "watt"],
    RPM: ["rpm", "{rev}/min"],
    "%": ["%", "percent", "percentage"],
    J: ["j", "joules"],
    "kW.h": ["kw.h", "kwh"],
    "W.h": ["w.h", "wh"],
    "[ft_i]3/min": ["cfm", "[ft_i]3/min"],
  }).flatMap(([unit, spellings]) => spellings.map((spelling): [string, string] => [spelling, unit])),
);

const BY_READING_TYPE = new Map<string, string>(
  Object.entries({
    temperature: "Cel",
    voltage: "V",
    current: "A",
    power: "W",
    rotational: "RPM",
    percent: "%",
    humidity: "%",
    valve: "%",
    energyjoules: "J",
    energykwh: "kW.h",
    energywh: "W.h",
    frequency: "Hz",
    pressure: "Pa",
    pressurepa: "Pa",
    pressurekpa: "kPa",
    barometric: "mm[Hg]",
    airflow: "[ft_i]3/min",
    airflowcmm: "m3/min",
    liquidflow: "L/s",
    liquidflowlpm: "L/min",
    heat: "kW",
    chargeah: "A.h",
    liquidlevel: "cm",
    altitude: "m",
    absolutehumidity: "g/m3",
  }),
);

/** The unit of a sensor's or a fan's reading, or "" if it has none. Lenovo's ReadingType is often wrong, so units go first. */
export function unitOf(sensor: Resource): string {
  const stated = text(sensor, "ReadingUnits") || text(sensor, "Units");
  if (stated !== "") return SPELLINGS.get(stated.toLowerCase()) ?? stated;
  // Lenovo's on/off sensors have a ReadingType, an empty unit, and read 0 or 1.
  if (sensor.ReadingUnits === "" && [0, 1].includes(number(sensor, "Reading") ?? 0)) return "";
  return BY_READING_TYPE.get(text(sensor, "ReadingType").toLowerCase()) ?? "";
}
