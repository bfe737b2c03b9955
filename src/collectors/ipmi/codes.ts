/** The codes of the IPMI 2.0 specification that are treated apart. */

/** Event/reading types (tables 42-1 and 42-2). Those above `specific` are a vendor's own. */
export const EVENT = {
  threshold: 0x01,
  digital: 0x03,
  severity: 0x07,
  presence: 0x08,
  availability: 0x0a,
  redundancy: 0x0b,
  specific: 0x6f,
} as const;

/** Sensor types (table 42-3). */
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
  criticalInterrupt: 0x13,
  chipSet: 0x19,
  entityPresence: 0x25,
  managementHealth: 0x28,
  firstOfVendors: 0xc0,
  /** Intel's own type, for a system management interrupt that never ended. */
  smiTimeout: 0xf3,
} as const;

/** Entity ids (table 43-13), which say what a sensor or a FRU belongs to. */
export const ENTITY = {
  processor: 3,
  drive: 4,
  board: 7,
  memoryModule: 8,
  supply: 10,
  card: 11,
  powerUnit: 19,
  powerModule: 20,
  chassis: 23,
  driveBay: 26,
  fan: 29,
  coolingUnit: 30,
  memoryDevice: 32,
  battery: 40,
  airInlet: 55,
} as const;

/** DCMI has second ids for these. */
export const DCMI_ENTITIES: Readonly<Record<number, number>> = { 64: ENTITY.airInlet, 65: ENTITY.processor };

export const MEMORY_ENTITIES: readonly number[] = [ENTITY.memoryModule, ENTITY.memoryDevice];
