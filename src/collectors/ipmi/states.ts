/** What a sensor's state means for health, by ipmitool's words for it. The same words appear in the event log. */

export type Health = "OK" | "Warning" | "Critical";

/** The sensor types that are treated apart (IPMI 2.0, table 42-3). */
export const TYPE = {
  temperature: 0x01,
  voltage: 0x02,
  current: 0x03,
  fan: 0x04,
  security: 0x05,
  processor: 0x07,
  supply: 0x08,
  powerUnit: 0x09,
  cooling: 0x0a,
  memory: 0x0c,
  driveSlot: 0x0d,
  battery: 0x29,
} as const;

/** Event types (table 42-1). */
export const EVENT = { threshold: 0x01, redundancy: 0x0b, specific: 0x6f } as const;

function anyOf(...states: string[]): RegExp {
  return new RegExp(`^(${states.join("|")})`, "i");
}

/** Each is the start of a state's name. A state that is in neither list is no fault. */
const CRITICAL = anyOf(
  "(Lower|Upper) (Critical|Non-recoverable)|Transition to (Critical|Non-recoverable)",
  "Redundancy Lost|Non-Redundant: Insufficient",
  "IERR|Thermal Trip|FRB[123]|SM BIOS Uncorrectable|Uncorrectable|Config(uration)? Error",
  "Failure detected|Power Supply AC lost|AC lost|240VA power down|Interlock power down|Soft.power control failure",
  "Parity$|Memory Scrub Failed|Critical Overtemperature",
  "Drive Fault|In Failed Array",
  "No (usable )?system memory|Unrecoverable|BIOS corruption|CPU (voltage|speed) mismatch",
  "Undetermined system hardware failure|I/O Channel check NMI|PCI [PS]ERR|Bus (Uncorrectable|Fatal)|Fatal NMI",
  "Fault Status|FRU failure|Failed$",
);
const WARNING = anyOf(
  "(Lower|Upper) Non-critical|Transition to (Non-critical|Degraded)|Limit Exceeded|Install Error",
  "Redundancy Degraded|Non-Redundant: Sufficient",
  "Predictive failure( Asserted)?$|AC out-of-range|Low$",
  "Correctable ECC logging limit|Correctable memory error logging disabled|Memory Device Disabled",
  "In Critical Array|Rebuild (In Progress|Aborted)",
  "Log full|Bus Degraded|Sensor failure|(Hardware|Firmware or software) incompatibility",
  ".* intrusion$",
);

/** "State Asserted" means what the sensor's name says. Only a name that says "fault" makes it one. */
const NAMES_A_FAULT = /(?<!de)fault|fail(?!over|safe)|(?<![a-z])err(or)?(?![a-z])|caterr|ierr|mcerr|therm(al)? ?trip/i;
/** Dell's power-good sensors, such as "5V PG", assert when the rail has failed. */
const POWER_GOOD = / PG$/;

export interface Subject {
  readonly name: string;
  /** A log entry states it only in words. */
  readonly type?: number;
}

export function healthOfState(state: string, { name, type }: Subject): Health {
  if (/^State Asserted/i.test(state))
    return NAMES_A_FAULT.test(name) || (POWER_GOOD.test(name) && (type ?? TYPE.voltage) === TYPE.voltage)
      ? "Critical"
      : "OK";
  // The power unit of a host that was once unplugged keeps saying so. Each supply reports its own input.
  if (type === TYPE.powerUnit && /^AC lost/i.test(state)) return "OK";
  return CRITICAL.test(state) ? "Critical" : WARNING.test(state) ? "Warning" : "OK";
}

export function worstOf(healths: readonly (Health | undefined)[]): Health | undefined {
  return (["Critical", "Warning", "OK"] as const).find((health) => healths.includes(health));
}
