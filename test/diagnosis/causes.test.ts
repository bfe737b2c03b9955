/** Causes and effects over whole topologies. */
import { describe, expect, test } from "vitest";
import { diagnose } from "../../src/diagnosis/diagnose.ts";
import {
  added,
  all,
  CHASSIS,
  CONTROLLER,
  COOLING,
  CPU,
  CPU_HEAT,
  CRITICAL,
  causes,
  DIMM,
  DRIVE,
  DRIVES,
  diagnosisOf,
  effects,
  FAN,
  FAN_GROUP,
  INLET,
  MIRROR,
  machineOf,
  POWER,
  SCRATCH,
  STORAGE,
  SUPPLY,
  SYSTEM,
  to,
  treeWith,
  WARNING,
} from "./support.ts";

const RISER = "Chassis/Riser";
const BMC = "Managers/B";
const rollups = (DellSystem) => ({ [SYSTEM]: { Manufacturer: "Dell Inc.", Oem: { Dell: { DellSystem } } } });
const blaming = (part, Health = "Warning") => ({
  Status: { Health, Conditions: [{ Message: "See there.", OriginOfCondition: to(part) }] },
});

test.each([
  [
    "a drive explains all above it",
    [all(CRITICAL, DRIVE, STORAGE, SYSTEM, CHASSIS), all(WARNING, MIRROR, CONTROLLER)],
    [`critical health ${DRIVE}`],
    all(DRIVE, STORAGE, SYSTEM, CHASSIS, MIRROR, CONTROLLER),
  ],
  [
    "a drive does not explain another drive's volume",
    [all(CRITICAL, DRIVE, SCRATCH)],
    [`critical health ${DRIVE}`, `critical summary ${SCRATCH}`],
    {},
  ],
  [
    "each volume has its own drive as its cause",
    [all(CRITICAL, DRIVE, DRIVES[2], MIRROR, SCRATCH)],
    [`critical health ${DRIVE}`, `critical health ${DRIVES[2]}`],
    { [MIRROR]: DRIVE, [SCRATCH]: DRIVES[2] },
  ],
  [
    "a controller explains its volumes",
    [all(CRITICAL, CONTROLLER, MIRROR, SCRATCH)],
    [`critical health ${CONTROLLER}`],
    all(CONTROLLER, MIRROR, SCRATCH),
  ],
  [
    "a warning explains nothing critical",
    [{ [DIMM]: WARNING, [SYSTEM]: CRITICAL }],
    [`critical summary ${SYSTEM}`, `warning health ${DIMM}`],
    {},
  ],
  [
    "wear explains nothing",
    [{ [DRIVE]: { PredictedMediaLifeLeftPercent: 2 }, [STORAGE]: WARNING }],
    [`warning wear ${DRIVE}`, `warning summary ${STORAGE}`],
    {},
  ],
  [
    "a fan explains its group and the cooling",
    [{ [FAN]: { Reading: 0 } }, all(CRITICAL, FAN_GROUP, COOLING, SYSTEM)],
    [`critical threshold ${FAN}`],
    all(FAN, FAN_GROUP, COOLING, SYSTEM),
  ],
  [
    "a supply does not explain the cooling",
    [all(CRITICAL, SUPPLY, POWER, COOLING, CHASSIS)],
    [`critical health ${SUPPLY}`, `critical summary ${COOLING}`],
    all(SUPPLY, POWER, CHASSIS),
  ],
  [
    "a sensor explains the part that it watches",
    [{ [CPU_HEAT]: { Reading: 99 }, [CPU]: CRITICAL }],
    [`critical threshold ${CPU_HEAT}`],
    { [CPU]: CPU_HEAT },
  ],
  [
    "a sensor does not explain another part",
    [{ [INLET]: { Reading: 50 }, [CPU]: CRITICAL }],
    [`critical threshold ${INLET}`, `critical health ${CPU}`],
    {},
  ],
  [
    "of a system and its chassis, the chassis is the cause",
    [all(CRITICAL, SYSTEM, CHASSIS)],
    [`critical summary ${CHASSIS}`],
    { [SYSTEM]: CHASSIS },
  ],
  [
    "a DIMM explains the memory subsystem only",
    [{ [DIMM]: CRITICAL, [SYSTEM]: { MemorySummary: CRITICAL, ProcessorSummary: CRITICAL } }],
    [`critical health ${DIMM}`, `critical summary ${SYSTEM} processor`],
    { [`${SYSTEM} memory`]: DIMM },
  ],
  [
    "a module explains the chassis around it",
    [
      { [RISER]: added("Chassis", { ChassisType: "Module", Links: { ContainedBy: to(CHASSIS) } }) },
      all(CRITICAL, RISER, CHASSIS),
    ],
    [`critical summary ${RISER}`],
    { [CHASSIS]: RISER },
  ],
  [
    "a drive does not explain the BMC",
    [{ [BMC]: added("Manager") }, all(CRITICAL, BMC, DRIVE)],
    [`critical health ${BMC}`, `critical health ${DRIVE}`],
    {},
  ],
  [
    "a part with two findings is one cause",
    [{ [INLET]: { Reading: 50, ...CRITICAL } }],
    [`critical threshold ${INLET}`],
    {},
  ],
  [
    "a condition's origin takes precedence",
    [all(WARNING, SUPPLY, DIMM), { [SYSTEM]: blaming(DIMM) }],
    [`warning health ${SUPPLY}`, `warning health ${DIMM}`],
    { [SYSTEM]: DIMM },
  ],
  [
    "an origin that is an effect leads on to its cause",
    [all(WARNING, SUPPLY, DRIVE, MIRROR), { [SYSTEM]: blaming(MIRROR) }],
    [`warning health ${SUPPLY}`, `warning health ${DRIVE}`],
    all(DRIVE, SYSTEM, MIRROR),
  ],
  [
    "an origin that is less severe does not count",
    [{ [SUPPLY]: CRITICAL, [DIMM]: WARNING, [SYSTEM]: blaming(DIMM, "Critical") }],
    [`critical health ${SUPPLY}`, `warning health ${DIMM}`],
    { [SYSTEM]: SUPPLY },
  ],
  [
    "two parts that name each other have one cause",
    [{ [SYSTEM]: blaming(CHASSIS), [CHASSIS]: blaming(SYSTEM) }],
    [`warning summary ${CHASSIS}`],
    { [SYSTEM]: CHASSIS },
  ],
])("%s", (_, changeSets, wantedCauses, wantedEffects) => {
  const diagnosis = diagnosisOf(...changeSets);
  expect(causes(diagnosis).sort()).toEqual(wantedCauses.sort());
  expect(effects(diagnosis)).toEqual(wantedEffects);
});

// iDRAC keeps its fans' roll-up at OK for a fan of the wrong type. Only the thermal subsystem tells.
test("a fault of the power subsystem does not hide one of the thermal subsystem", () => {
  const diagnosis = diagnosisOf(
    all(CRITICAL, CHASSIS, POWER, COOLING),
    rollups({ FanRollupStatus: "OK", PSRollupStatus: "Error" }),
  );
  expect(causes(diagnosis)).toEqual([`critical summary ${POWER}`, `critical summary ${COOLING}`]);
});

test("an effect's action points to its cause", () => {
  const [cause, effect] = diagnosisOf(all(CRITICAL, DIMM, SYSTEM)).problems;
  expect(effect.action).toBe(`Repair its cause, the memory module "${cause.name}". Look again if it stays after that.`);
});

describe("two nodes in one enclosure", () => {
  const node = (id) => ({
    [`Systems/${id}`]: added("ComputerSystem", {
      Name: `Node ${id}`,
      BiosVersion: "1",
      SerialNumber: `ND40${id}`,
      Links: { Chassis: [to("Chassis/Frame")] },
    }),
    [`Systems/${id}/Memory/0`]: added("Memory", { DeviceLocator: "DIMM 0", CapacityMiB: 8192 }),
  });
  const frame = {
    "Chassis/Frame": added("Chassis", { ChassisType: "Enclosure" }),
    "Chassis/Frame/PowerSubsystem/PowerSupplies/0": added("PowerSupply", { SerialNumber: "PW1" }),
  };
  const failing = (...parts) => diagnose(machineOf(treeWith(frame, node("A"), node("B"), all(CRITICAL, ...parts))));

  test("one node's DIMM explains that node and the enclosure, and not the other node", () => {
    const diagnosis = failing("Systems/A/Memory/0", "Systems/A", "Systems/B");
    expect(causes(diagnosis)).toEqual(["critical health Systems/A/Memory/0", "critical summary Systems/B"]);
    expect(diagnosis.problems[0].message).toBe('Memory module "Node A DIMM 0" is in critical health.');
    expect(effects(failing("Systems/A/Memory/0", "Chassis/Frame"))).toEqual({ "Chassis/Frame": "Systems/A/Memory/0" });
  });

  test("a shared supply explains both nodes", () => {
    const supply = "Chassis/Frame/PowerSubsystem/PowerSupplies/0";
    expect(effects(failing(supply, "Systems/A", "Systems/B"))).toEqual(all(supply, "Systems/A", "Systems/B"));
  });
});
