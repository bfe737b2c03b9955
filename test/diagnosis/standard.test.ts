/** The standard's less common signs of a fault or of wear: each where it must count, and where it must not. */
import { expect, test } from "vitest";
import { diagnose } from "../../src/diagnosis/diagnose.ts";
import { snapshotFrom } from "../../src/files/raw-package.ts";
import { buildMachine } from "../../src/machine/builder.ts";
import { BUILTIN_RULES, samplesOf, valuesOf } from "../support/trees.ts";
import {
  added,
  CHASSIS,
  CONTROLLER,
  CPU,
  causes,
  DIMM,
  DRIVE,
  diagnosisOf,
  INLET,
  MIRROR,
  PORT,
  POWER,
  SUPPLY,
  SYSTEM,
  server,
  to,
} from "./support.ts";

const LOOP = "ThermalEquipment/CoolingLoops/1";
const TANK = "ThermalEquipment/CDUs/1/Reservoirs/1";
const FILTER = "ThermalEquipment/CDUs/1/Filters/1";
const LEAKS = `${CHASSIS}/ThermalSubsystem/LeakDetection`;
const CABLE = "Cables/1";
const METER = `${CHASSIS}/Sensors/Meter`;

const bare = (resource, type, properties) => ({ [resource]: added(type, { Status: undefined, ...properties }) });
const metrics = (owner, type) => (properties) => bare(`${owner}/Metrics`, type, properties);
const ofDimm = metrics(DIMM, "MemoryMetrics");
const ofDrive = metrics(DRIVE, "DriveMetrics");
const ofCpu = metrics(CPU, "ProcessorMetrics");
const ofController = metrics(CONTROLLER, "StorageControllerMetrics");
const dimmHealth = (HealthData, MemoryType = "DRAM") => ({ ...ofDimm({ HealthData }), [DIMM]: { MemoryType } });
const smart = (NVMeSMART) => ofDrive({ NVMeSMART });
const light = (StatusIndicator) => ({ [DRIVE]: { StatusIndicator } });
const condition = (resource, one) => ({ [resource]: { Status: { Conditions: [{ MessageId: "A.1.0.B", ...one }] } } });
const throttled = (cause) => ({ [CPU]: { Throttled: true, ThrottleCauses: [cause] } });
const inlet = (Reading, Thresholds) => ({ [INLET]: { Reading, Thresholds } });

test.each([
  ["a drive's fault light", light("Fail"), `critical health ${DRIVE}`],
  [
    "a drive's light for a predicted failure",
    { [DRIVE]: { StatusIndicator: "PredictiveFailureAnalysis", FailurePredicted: false } },
    `warning predicted ${DRIVE}`,
  ],
  ["an address parity alarm", dimmHealth({ AlarmTrips: { AddressParityError: true } }), `warning alarm ${DIMM}`],
  ["a spare block alarm", dimmHealth({ AlarmTrips: { SpareBlock: true } }), `warning alarm ${DIMM}`],
  ["lost data", dimmHealth({ DataLossDetected: true }), `critical alarm ${DIMM}`],
  ["a slow module", dimmHealth({ PerformanceDegraded: true }), `warning alarm ${DIMM}`],
  ["a worn module", dimmHealth({ PredictedMediaLifeLeftPercent: 4 }, "NVDIMM_P"), `warning wear ${DIMM}`],
  [
    "a module with no spare blocks",
    dimmHealth({ RemainingSpareBlockPercentage: 0 }, "IntelOptane"),
    `warning wear ${DIMM}`,
  ],
  [
    "spare blocks below the drive's own threshold",
    smart({ AvailableSparePercent: 20, AvailableSpareThresholdPercent: 25 }),
    `warning wear ${DRIVE}`,
  ],
  [
    "an endurance group's warning",
    smart({ EGCriticalWarningSummary: { ReliabilityDegraded: true } }),
    `warning predicted ${DRIVE}`,
  ],
  [
    "an NVMe controller's warning",
    { [CONTROLLER]: { NVMeControllerProperties: { NVMeSMARTCriticalWarnings: { MediaInReadOnly: true } } } },
    `warning predicted ${CONTROLLER}`,
  ],
  ["a degraded write cache", { [MIRROR]: { WriteCacheState: "Degraded" } }, `warning summary ${MIRROR}`],
  ["throttling by a fault", throttled("ManagementDetectedFault"), `warning alarm ${CPU}`],
  ["bad coolant", bare(LOOP, "CoolingLoop", { CoolantQuality: "Warning" }), `warning alarm ${LOOP}`],
  ["an empty reservoir", { [TANK]: added("Reservoir", { FluidLevelStatus: "Critical" }) }, `critical alarm ${TANK}`],
  ["an old filter", bare(FILTER, "Filter", { ServiceHours: 900, RatedServiceHours: 800 }), `warning wear ${FILTER}`],
  [
    "a wet detector that only its group lists",
    bare(LEAKS, "LeakDetection", { LeakDetectorGroups: [{ Detectors: [{ DetectorState: "Critical" }] }] }),
    `critical leak ${LEAKS}#/LeakDetectorGroups/0/Detectors/0`,
  ],
  ["a failed cable", bare(CABLE, "Cable", { CableStatus: "Failed" }), `critical health ${CABLE}`],
  [
    "a degraded component",
    { [CABLE]: added("Cable", { Status: { Health: "OK", State: "Degraded" } }) },
    `warning health ${CABLE}`,
  ],
  ["a component's roll-up", { [POWER]: { Status: { HealthRollup: "Critical" } } }, `critical summary ${POWER}`],
  [
    "a condition beside a good health",
    condition(SUPPLY, { Severity: "Warning", OriginOfCondition: to(SUPPLY) }),
    `warning health ${SUPPLY}`,
  ],
  ["a system's condition", condition(SYSTEM, { Severity: "Critical" }), `critical summary ${SYSTEM}`],
  [
    "a condition that a failed drive explains",
    { ...light("Fail"), ...condition(SYSTEM, { Severity: "Critical", OriginOfCondition: to(DRIVE) }) },
    `critical health ${DRIVE}`,
  ],
  ["an operator's stricter limit", inlet(31, { UpperCautionUser: { Reading: 30 } }), `warning threshold ${INLET}`],
  [
    "the BMC's limit beside an operator's laxer one",
    inlet(43, { UpperCriticalUser: { Reading: 50 } }),
    `critical threshold ${INLET}`,
  ],
])("%s is a problem", (_, change, cause) => {
  expect(causes(diagnosisOf(change))).toEqual([cause]);
});

test.each([
  ["a spare's light", light("Hotspare")],
  ["the light of a sound drive in a degraded array", light("InACriticalArray")],
  ["DRAM with no life left", dimmHealth({ PredictedMediaLifeLeftPercent: 0, RemainingSpareBlockPercentage: 0 })],
  ["a write cache that never had a battery", { [MIRROR]: { WriteCacheState: "Unprotected" } }],
  ["a power cap", throttled("PowerLimit")],
  ["a filter with no rating", bare(FILTER, "Filter", { ServiceHours: 900, RatedServiceHours: 0 })],
  ["an informational condition", condition(SYSTEM, { Severity: "Warning", ConditionType: "Informational" })],
  [
    "a port's warning that the system passes on",
    condition(SYSTEM, { Severity: "Warning", OriginOfCondition: to(PORT) }),
  ],
  ["a disabled limit", inlet(36, { UpperCaution: { Activation: "Disabled" } })],
  ["an operator's disabled limit", inlet(31, { UpperCautionUser: { Reading: 30, Activation: "Disabled" } })],
  ["an open door", { [CHASSIS]: { Doors: { Front: { DoorState: "Open" } } } }],
])("%s is none", (_, change) => {
  expect(causes(diagnosisOf(change))).toEqual([]);
});

function causesAfter(...changes) {
  let last = { past: undefined };
  for (const [minute, change] of changes.entries()) {
    const snapshot = { ...snapshotFrom(server(change)), collectedAt: 1e12 + minute * 60_000 };
    last = diagnose(buildMachine(snapshot, BUILTIN_RULES), last.past);
  }
  return causes(last);
}

test.each([
  ["UncorrectableCoreErrorCount", ofCpu, [`critical ecc ${CPU}`]],
  ["UncorrectableOtherErrorCount", ofCpu, [`critical ecc ${CPU}`]],
  ["CorrectableCoreErrorCount", ofCpu, [`warning ecc ${CPU}`]],
  ["UncorrectableParityErrorCount", ofController, [`critical ecc ${CONTROLLER}`]],
  ["UncorrectableECCErrorCount", ofController, [`critical ecc ${CONTROLLER}`]],
  ["UncorrectableIOReadErrorCount", ofDrive, [`warning predicted ${DRIVE}`]],
  ["MediaAndDataIntegrityErrors", smart, [`warning predicted ${DRIVE}`]],
  ["CorrectableIOReadErrorCount", ofDrive, []],
])("%s is judged by its rise", (property, document, expected) => {
  const [before, after] = [3, 30].map((count) => document({ [property]: count }));
  expect(causesAfter(before, before)).toEqual([]);
  expect(causesAfter(before, after)).toEqual(expected);
});

test.each([
  ["are summed", {}, [5]],
  ["yield to the processor's total", { UncorrectableCoreErrorCount: 6 }, [6]],
])("the errors of single cores %s", (_, total, values) => {
  const CoreMetrics = [2, 3].map((UncorrectableCoreErrorCount) => ({ UncorrectableCoreErrorCount }));
  expect(valuesOf(samplesOf(server(ofCpu({ CoreMetrics, ...total }))), "hw_processor_core_errors_total")).toEqual(
    values,
  );
});

test("a condition's problem ends with it, even on a part that states no health", () => {
  const supply = (Conditions) => ({ [SUPPLY]: { Status: { Health: null, Conditions } } });
  expect(causesAfter(supply([{ Severity: "Critical" }]))).toEqual([`critical health ${SUPPLY}`]);
  expect(causesAfter(supply([{ Severity: "Critical" }]), supply([]))).toEqual([]);
});

test.each([
  [40, [0.6]],
  [120, [0]],
  [255, [0]],
  [65535, []],
])("a drive that has used %d% has %j left", (PercentageUsed, left) => {
  expect(valuesOf(samplesOf(server(smart({ PercentageUsed }))), "hw_drive_life_left_ratio")).toEqual(left);
});

test.each([
  ["Pressure", "PSI", 10, "pressure_pascals", 68_947.57],
  ["Pressure", "bar", 2, "pressure_pascals", 200_000],
  ["LiquidFlow", "GPM", 100, "flow_cubic_meters_per_second", 0.006309],
  ["Temperature", "[degF]", 212, "temperature_celsius", 100],
  ["Temperature", "K", 300, "temperature_celsius", 26.85],
  ["Voltage", "mV", 3300, "voltage_volts", 3.3],
  ["Current", "mA", 500, "current_amperes", 0.5],
  ["Frequency", "MHz", 2, "frequency_hertz", 2e6],
  ["ChargeAh", undefined, 2, "charge_coulombs", 7200],
  ["LiquidLevel", "cm", 40, "liquid_level_meters", 0.4],
])("%s in %s is converted", (ReadingType, ReadingUnits, Reading, metric, value) => {
  const tree = server({ [METER]: added("Sensor", { Name: "Meter", ReadingType, ReadingUnits, Reading }) });
  expect(valuesOf(samplesOf(tree), `hw_${metric}`)).toContainEqual(expect.closeTo(value, 6));
});
