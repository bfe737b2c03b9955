/** Turns ipmitool's words back into offsets, and says what they mean. A sensor's name has no part in that. */
import { EVENT, TYPE } from "./codes.ts";
import type { SensorRecord } from "./records.ts";
import { GENERIC, type Health, LOG_DETAILS, type Meaning, type Offsets, SENSOR_TYPES } from "./state-tables.ts";

export interface State extends Meaning {
  readonly offset: number;
}

/**
 * The specification leaves open what "State Asserted" means. On these types it is a signal of a fault, such as a rail
 * out of range or a chip that is too hot. On others, such as a supply's, it as often means "power good".
 */
const ASSERTED: Readonly<Record<number, Health>> = {
  [TYPE.temperature]: "Critical",
  [TYPE.voltage]: "Critical",
  [TYPE.current]: "Critical",
  [TYPE.fan]: "Critical",
  [TYPE.processor]: "Critical",
  [TYPE.memory]: "Critical",
  [TYPE.criticalInterrupt]: "Critical",
  [TYPE.chipSet]: "Critical",
  [TYPE.smiTimeout]: "Critical",
  [TYPE.managementHealth]: "Warning",
};

/** A state with the words that identify it. ipmitool also puts commas between states, so those end at the first. */
type Known = readonly [key: string, state: State];

/** The longest words come first, so that "Parity Check In Progress" is not taken for "Parity". */
function indexed(...tables: readonly Offsets[]): Known[] {
  return tables
    .flatMap((offsets) =>
      offsets.map((one, offset): Known => {
        const meaning: Meaning = typeof one === "string" ? { words: one, health: "OK", severity: "OK" } : one;
        return [meaning.words.replace(/,.*/, "").toLowerCase(), { ...meaning, offset }];
      }),
    )
    .sort(([one], [other]) => other.length - one.length);
}

const BY_EVENT_TYPE = new Map([...GENERIC].map(([code, offsets]) => [code, indexed(offsets)]));
const BY_SENSOR_TYPE = new Map(SENSOR_TYPES.map(({ code, offsets }) => [code, indexed(offsets)]));
/** A log entry does not state its event type. */
const IN_LOG = new Map(
  SENSOR_TYPES.map(({ code, offsets }) => [code, indexed(offsets, LOG_DETAILS, ...GENERIC.values())]),
);
const OF_ANY_TYPE = indexed(...SENSOR_TYPES.map(({ offsets }) => offsets), LOG_DETAILS, ...GENERIC.values());

/** ipmitool adds details after some states, as in "Config Error: Vendor Mismatch". */
function stateIn(text: string, known: readonly Known[] = []): State | undefined {
  const lower = text.toLowerCase();
  return known.find(([key]) => lower.startsWith(key) && !/[a-z]/.test(lower.charAt(key.length)))?.[1];
}

function digitalHealth({ type, assertions }: SensorRecord, { offset }: State): Health {
  // A sensor that logs only "State Deasserted" is asserted while all is well.
  const faultOffset = (assertions & 3) === 1 ? 0 : 1;
  return offset === faultOffset ? (ASSERTED[type] ?? "OK") : "OK";
}

/** The states in a discrete sensor's row of `sdr elist`. */
export function statesOf(record: SensorRecord, value: string): State[] {
  const { type, eventType } = record;
  const known = eventType === EVENT.specific ? BY_SENSOR_TYPE.get(type) : BY_EVENT_TYPE.get(eventType);
  const states = value.split(", ").flatMap((words) => stateIn(words, known) ?? []);
  if (eventType !== EVENT.digital) return states;
  return states.map((state) => ({ ...state, health: digitalHealth(record, state) }));
}

function squeezed(text: string): string {
  return text.replace(/\s/g, "").toLowerCase();
}

const TYPE_NAMES = SENSOR_TYPES.flatMap(({ code, names }) => names.map((name) => [squeezed(name), code] as const));

/** For a log entry's cells up to "Asserted": the sensor's type and name, then the state. Both may hold the separator. */
export function severityOfEvent([sensor = "", ...rest]: readonly string[]): Health {
  const start = squeezed(sensor);
  const type = TYPE_NAMES.find(([name]) => start.startsWith(name))?.[1] ?? 0;
  const state = rest.map((cell) => stateIn(cell, IN_LOG.get(type)) ?? stateIn(cell, OF_ANY_TYPE)).find(Boolean);
  return (state?.words === "State Asserted" ? ASSERTED[type] : state?.severity) ?? "OK";
}

export function worstOf(healths: readonly (Health | undefined)[]): Health | undefined {
  return (["Critical", "Warning", "OK"] as const).find((health) => healths.includes(health));
}
