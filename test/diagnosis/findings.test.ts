/** Each finding: where it must hold, where it must not, and what it says. */
import { describe, expect, test } from "vitest";
import {
  added,
  CARD,
  CHASSIS,
  COOLING,
  CPU,
  CPU_HEAT,
  CRITICAL,
  causes,
  DIMM,
  DRIVE,
  DRIVES,
  diagnosisOf,
  FAN,
  FAN_GROUP,
  INLET,
  limits,
  NIC,
  OFF,
  PORT,
  POWER,
  RAIL,
  SUPPLY,
  SYSTEM,
  to,
  WARNING,
} from "./support.ts";

const DETECTOR = `${COOLING}/LeakDetection/LeakDetectors/Tray`;
const BRANCH = "PowerEquipment/RackPDUs/1/Branches/A";
const IMAGE = "UpdateService/FirmwareInventory/Cpld";
const METER = `${CHASSIS}/Sensors/Meter`;

const alarm = (AlarmTrips) => ({
  [`${DIMM}/MemoryMetrics`]: added("MemoryMetrics", { Status: undefined, HealthData: { AlarmTrips } }),
});
const mains = (Reading) => ({
  [SUPPLY]: { InputNominalVoltageType: "AC200To240V" },
  [`${SUPPLY}/Metrics`]: added("PowerSupplyMetrics", { Status: undefined, InputVoltage: { Reading } }),
});
const image = (Status) => ({ [IMAGE]: added("SoftwareInventory", { Name: "CPLD", Version: "7", Status }) });
const lanes = (LanesInUse, more) => ({ [CARD]: { PCIeInterface: { LanesInUse }, ...more } });
const cover = (IntrusionSensor) => ({ [CHASSIS]: { PhysicalSecurity: { IntrusionSensor } } });

test.each([
  ["a wet detector", { [DETECTOR]: added("LeakDetector", { DetectorState: "Critical" }) }, `critical leak ${DETECTOR}`],
  ["warm air", { [INLET]: { Reading: 36 } }, `warning threshold ${INLET}`],
  ["hot air", { [INLET]: { Reading: 43 } }, `critical threshold ${INLET}`],
  ["a stopped fan", { [FAN]: { Reading: 0 } }, `critical threshold ${FAN}`],
  ["a low rail", { [RAIL]: { Reading: 10.2 } }, `critical threshold ${RAIL}`],
  ["a pulled cord", { [SUPPLY]: { LineInputStatus: "LossOfInput" } }, `critical no_input ${SUPPLY}`],
  ["a tripped breaker", { [BRANCH]: added("Circuit", { BreakerState: "Tripped" }) }, `critical breaker ${BRANCH}`],
  ["an open cover", cover("HardwareIntrusion"), `warning intrusion ${CHASSIS}`],
  ["an offline drive", { [DRIVE]: { Status: { State: "UnavailableOffline" } } }, `critical offline ${DRIVE}`],
  ["a predicted failure", { [DRIVE]: { FailurePredicted: true } }, `warning predicted ${DRIVE}`],
  ["an uncorrectable error", alarm({ UncorrectableECCError: true }), `critical alarm ${DIMM}`],
  ["a hot DIMM", alarm({ Temperature: true }), `warning alarm ${DIMM}`],
  ["a failed DIMM", { [DIMM]: CRITICAL }, `critical health ${DIMM}`],
  ["the state Degraded", { [CPU]: { Status: { State: "Degraded" } } }, `warning health ${CPU}`],
  ["a failed port with a link", { [PORT]: CRITICAL }, `critical health ${PORT}`],
  ["a corrupt running image", image({ State: "Enabled", Health: "Critical" }), `critical health ${IMAGE}`],
  ["a narrow link", lanes(2), `warning link_width ${CARD}`],
  ["low mains", mains(160), `warning input_voltage ${SUPPLY}`],
  ["a worn SSD", { [DRIVE]: { PredictedMediaLifeLeftPercent: 4 } }, `warning wear ${DRIVE}`],
  ["a roll-up alone", { [SYSTEM]: { Status: { HealthRollup: "Warning" } } }, `warning summary ${SYSTEM}`],
  ["a subsystem alone", { [SYSTEM]: { MemorySummary: CRITICAL } }, `critical summary ${SYSTEM} memory`],
])("%s is one problem, with an action", (_, changes, cause) => {
  const diagnosis = diagnosisOf(changes);
  expect(causes(diagnosis)).toEqual([cause]);
  expect(diagnosis.problems).toMatchObject([{ action: expect.stringMatching(/^[A-Z].+\.$/) }]);
});

test.each([
  ["a healthy server", {}],
  ["a dry detector", { [DETECTOR]: added("LeakDetector", { DetectorState: "OK" }) }],
  ["a reading at its threshold", { [INLET]: { Reading: 35 } }],
  ["a threshold of 0", { [CPU_HEAT]: limits({ UpperCritical: 0 }) }],
  ["a lower threshold above the upper one", { [RAIL]: limits({ LowerCritical: 14 }) }],
  ["a critical threshold before its warning", { [INLET]: limits({ UpperCritical: 15 }) }],
  ["a wide thermal margin", { [CPU_HEAT]: { Name: "Die margin", Reading: 99 } }],
  ["a healthy rail that reads 0", { [RAIL]: { Reading: 0 } }],
  [
    "a busy processor",
    {
      [METER]: added("Sensor", {
        Name: "CPU usage",
        Reading: 100,
        ReadingUnits: "%",
        ...limits({ UpperCritical: 90 }),
      }),
    },
  ],
  ["a disabled sensor", { [INLET]: { Reading: 99, Status: { State: "Disabled", Health: "Critical" } } }],
  ["an offline port", { [PORT]: { Status: { State: "UnavailableOffline", Health: "Critical" } } }],
  ["an unplugged port", { [PORT]: { LinkStatus: "LinkDown", ...CRITICAL } }],
  [
    "a card that warns of its unplugged port",
    { [PORT]: { LinkStatus: "NoLink" }, [NIC]: { Status: { HealthRollup: "Warning" } } },
  ],
  ["an empty slot", { [`${SYSTEM}/Memory/B1`]: added("Memory", { Status: { State: "Absent", Health: "Critical" } }) }],
  ["a breaker that was switched off", { [BRANCH]: added("Circuit", { BreakerState: "Off" }) }],
  ["a closed cover", cover("Normal")],
  ["a spare drive", { [DRIVE]: { FailurePredicted: false, Status: { State: "StandbySpare" } } }],
  ["alarms that have not tripped", alarm({ UncorrectableECCError: false, Temperature: false })],
  ["a bad spare image", image({ State: "StandbySpare", Health: "Critical" })],
  ["a card in a narrow slot", lanes(4, { Slot: { Lanes: 4 } })],
  ["a boot kit on few lanes", lanes(2, { Name: "M.2 boot kit" })],
  ["a code in place of a width", lanes(5)],
  ["mains within a tenth of nominal", mains(185)],
  ["mains that are not measured", mains(0)],
  ["a tenth of the endurance left", { [DRIVE]: { PredictedMediaLifeLeftPercent: 10 } }],
  ["a hard disk's endurance", { [DRIVE]: { MediaType: "HDD", PredictedMediaLifeLeftPercent: 0 } }],
  [
    "the roll-up of the event log",
    { [SYSTEM]: { Manufacturer: "Dell Inc.", Oem: { Dell: { DellSystem: { SELRollupStatus: "Error" } } } } },
  ],
])("%s is no problem", (_, changes) => {
  expect(causes(diagnosisOf(changes))).toEqual([]);
});

describe("on a host that is off", () => {
  test.each([
    ["a stopped fan", { [FAN]: { Reading: 0, ...CRITICAL } }],
    ["a low rail", { [RAIL]: { Reading: 0.2 } }],
    ["a lost input", { [SUPPLY]: { LineInputStatus: "LossOfInput" } }],
    ["lost cooling redundancy", { [FAN_GROUP]: CRITICAL }],
    ["a failed port", { [PORT]: CRITICAL }],
    ["a narrow link", lanes(1)],
    ["an offline drive", { [DRIVE]: { Status: { State: "UnavailableOffline" } } }],
  ])("%s is normal", (_, changes) => {
    expect(causes(diagnosisOf(changes))).toHaveLength(1);
    expect(causes(diagnosisOf(changes, { [SYSTEM]: OFF }))).toEqual([]);
  });

  test.each([CPU, DIMM, DRIVE, SUPPLY, INLET])("a failure of %s is still a problem", (part) => {
    expect(causes(diagnosisOf({ [part]: CRITICAL, [SYSTEM]: OFF }))).toEqual([`critical health ${part}`]);
  });

  test("a fan that it shares with a running host must turn", () => {
    const neighbour = added("ComputerSystem", {
      BiosVersion: "3.1",
      PowerState: "On",
      Links: { Chassis: [to(CHASSIS)] },
    });
    const diagnosis = diagnosisOf({ [SYSTEM]: OFF, "Systems/T": neighbour, [FAN]: { Reading: 0 } });
    expect(causes(diagnosis)).toEqual([`critical threshold ${FAN}`]);
  });
});

test.each([
  [
    { [DRIVES[1]]: CRITICAL },
    { slot: "Bay 1", serial: "FL771", message: expect.stringMatching(/^Drive .*Bay 1.* is in critical health\.$/) },
  ],
  [
    { [DIMM]: WARNING },
    { slot: "DIMM A1", message: expect.stringMatching(/^Memory module .*DIMM A1.* is degraded\.$/) },
  ],
  [{ [CPU]: CRITICAL }, { slot: "CPU 0", message: expect.stringContaining("CPU 0") }],
  [
    lanes(2, { Slot: { Location: { PartLocation: { LocationOrdinalValue: 3 } } } }),
    { message: expect.stringMatching(/Slot 3.* uses 2 of its 8 PCIe lanes\.$/) },
  ],
  [
    { [INLET]: { Reading: 43.5 } },
    { message: 'Temperature sensor "Inlet Temp" reads 43.5 °C, above its critical threshold of 42 °C.' },
  ],
  [
    { [DRIVE]: { ...CRITICAL, FailurePredicted: true } },
    { finding: "health", message: expect.stringMatching(/critical health\. It predicts its own failure\.$/) },
  ],
  [
    {
      [SUPPLY]: {
        Status: { Health: "Warning", Conditions: [{ Message: "Its fan is slow.", Resolution: "Clean it." }] },
      },
    },
    {
      message: 'Power supply "Left supply" is degraded. The BMC says: Its fan is slow.',
      action: expect.stringMatching(/The BMC advises: Clean it\.$/),
    },
  ],
  [
    {
      [POWER]: CRITICAL,
      [`${POWER}/PowerSupplies/Right`]: added("PowerSupply", { Name: "Right supply", Status: { State: "Absent" } }),
    },
    { message: expect.stringMatching(/Right supply is not fitted\.$/) },
  ],
])("a problem tells a technician where to look (%#)", (changes, problem) => {
  expect(diagnosisOf(changes).problems).toMatchObject([problem]);
});
