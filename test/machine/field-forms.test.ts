/** The forms in which real BMCs list a part twice, list one that is not there, or name one without its place. */
import { describe, expect, test } from "vitest";
import { diagnose } from "../../src/diagnosis/diagnose.ts";
import {
  added,
  all,
  CHASSIS,
  CONTROLLER,
  CPU,
  CRITICAL,
  causes,
  diagnosisOf,
  FAN,
  INLET,
  MIRROR,
  machineOf,
  NIC,
  PORT,
  STORAGE,
  SYSTEM,
  server,
  temperature,
  to,
} from "../diagnosis/support.ts";
import { OK } from "../support/trees.ts";

const fitted = (kind, ...changes) =>
  machineOf(server(...changes))
    .topology.ofKind(kind)
    .map(({ resource }) => resource);
const plain = (type, properties) => added(type, { Status: undefined, ...properties });

describe("one part twice", () => {
  const pooled = (Name) => ({ [`${STORAGE}/StoragePools/P/AllocatedVolumes/Mirror`]: added("Volume", { Name }) });
  const face = `${SYSTEM}/NetworkInterfaces`;
  const dpu = (...chassis) =>
    Object.assign(
      {},
      ...chassis.map((id) => ({
        [`Chassis/${id}/NetworkAdapters/Dpu`]: added("NetworkAdapter", { Name: "Offload" }),
        [`Chassis/${id}/NetworkAdapters/Dpu/Ports/p0`]: added("Port"),
      })),
    );
  const raid = { [CONTROLLER]: { Model: "RAID 930-8i" } };
  const card = added("PCIeDevice", { Name: "RAID 930-8i" });
  const summary = plain("ThermalMetrics", {
    TemperatureReadingsCelsius: [{ DataSourceUri: `/redfish/v1/${INLET}`, Reading: 21 }],
  });
  const rotor = { Name: "Rotor 0", Reading: 7000, ReadingUnits: "RPM" };
  const sled = (id) => ({ "Chassis/Sled/Thermal": plain("Thermal", { Fans: [{ ...to(id), ...rotor, Status: OK }] }) });
  const drive = (Model) => ({ [`${STORAGE}/Drives/Usb`]: added("Drive", { Model, CapacityBytes: 2e9 }) });

  test.each([
    ["a volume under its pool", "volume", pooled("Mirror"), 0],
    ["guard: another volume with that id", "volume", pooled("Archive"), 1],
    [
      "a port under the interface with its adapter's id",
      "network_port",
      { [`${face}/N/NetworkPorts/1`]: added("NetworkPort") },
      0,
    ],
    [
      "a port under the interface that names its adapter",
      "network_port",
      {
        [`${face}/7`]: added("NetworkInterface", { Links: { NetworkAdapter: to(NIC) } }),
        [`${face}/7/Ports/1`]: added("Port"),
      },
      0,
    ],
    [
      "a port with the same address",
      "network_port",
      all(added("Port", { Ethernet: { AssociatedMACAddresses: ["02:11:22:33:44:55"] } }), PORT, `${face}/7/Ports/1`),
      0,
    ],
    ["guard: another interface's port", "network_port", { [`${face}/7/Ports/1`]: added("Port") }, 1],
    ["an adapter under two chassis", "network_adapter", dpu("Card1", "Controller"), 1],
    ["that adapter's port", "network_port", dpu("Card1", "Controller"), 1],
    ["guard: an adapter on each riser", "network_adapter", dpu("Riser1", "Riser2"), 2],
    ["a RAID card as a PCIe device", "pcie_device", { ...raid, [`${CHASSIS}/PCIeDevices/4`]: card }, 0],
    [
      "guard: two such devices",
      "pcie_device",
      { ...raid, ...all(card, `${CHASSIS}/PCIeDevices/4`, `${CHASSIS}/PCIeDevices/5`) },
      2,
    ],
    [
      "a sensor in two summaries",
      "temperature",
      all(summary, `${CHASSIS}/ThermalSubsystem/ThermalMetrics`, "Chassis/Tray/ThermalSubsystem/ThermalMetrics"),
      0,
    ],
    [
      "a fan listed four times",
      "fan",
      {
        ...all(added("Fan", rotor), `${CHASSIS}/Thermal/Fans/0`, `${CHASSIS}/ThermalSubsystem/Fans/0`),
        [`${CHASSIS}/Sensors/R0`]: added("Sensor", rotor),
      },
      0,
    ],
    ["an enclosure's fan under its sled", "fan", sled(FAN), 0],
    ["guard: a sled's own fan", "fan", sled("Chassis/Sled/Thermal#/Fans/0"), 1],
    ["virtual media", "drive", drive("Virtual HDisk Device"), 0],
    ["guard: a RAID card's virtual disk", "drive", drive("Virtual Disk"), 1],
  ])("%s", (_, kind, changes, more) => {
    expect(fitted(kind, changes)).toHaveLength(fitted(kind).length + more);
  });

  test("a volume keeps its own path, and virtual media have no series", () => {
    expect(fitted("volume", pooled("Mirror"))).toContain(MIRROR);
    const labels = [...machineOf(server(drive("Virtual CDROM"))).series.values()].flat().map((one) => one.labelsText);
    expect(labels.filter((text) => text.includes("Drives/Usb"))).toEqual([]);
  });

  const log = (holder, messages) => ({
    [`${holder}/LogServices/SEL`]: plain("LogService", { Id: "SEL" }),
    ...Object.fromEntries(
      messages.map((Message, at) => [
        `${holder}/LogServices/SEL/Entries/${at}`,
        plain("LogEntry", { Message, Severity: "Critical" }),
      ]),
    ),
  });
  test.each([
    [
      "one log in three places",
      [log(CHASSIS, ["a", "b"]), log("Managers/M", ["a", "b"]), log(SYSTEM, ["a", "b"])],
      [2],
      2,
    ],
    ["a copy that was read later", [log(CHASSIS, ["a", "b"]), log(SYSTEM, ["a", "b", "c"])], [3], 2],
    ["guard: two logs of one id", [log("Managers/M", ["a", "b"]), log(SYSTEM, ["a", "c"])], [2, 2], 4],
    ["guard: two nodes with the same events", [log("Managers/M1", ["a"]), log("Managers/M2", ["a"])], [1, 1], 2],
  ])("%s", (_, logs, counts, entries) => {
    const machine = machineOf(server(...logs));
    expect(machine.series.get("hw_log_entries").map(({ shown }) => shown)).toEqual(counts);
    expect(machine.logEntries).toHaveLength(entries);
  });
});

describe("fitted or not", () => {
  const bay = `${STORAGE}/Drives/Disk.Bay.9`;
  const absent = { [`${CHASSIS}/Drives/Disk.Bay.9`]: added("Drive", { Status: { State: "Absent" } }) };
  const predicting = (more) => ({ [bay]: added("Drive", { FailurePredicted: true, ...more }) });
  const oldList = {
    [`${SYSTEM}/SimpleStorage/1`]: plain("SimpleStorage", {
      Devices: [{ Name: "Disk.Bay.9", CapacityBytes: 9e8, Status: { State: "Absent" } }],
    }),
  };

  test.each([
    ["a second view of an empty bay", { ...absent, ...predicting({}) }, false],
    ["an empty card slot", predicting({ SerialNumber: "NA", Model: "NA", CapacityBytes: 0 }), false],
    ["a bay that is called empty", predicting({ Name: "Empty Bay" }), false],
    [
      "guard: a serial number outweighs the chassis's list",
      { ...absent, ...predicting({ SerialNumber: "FL9090" }) },
      true,
    ],
    ["guard: a serial number outweighs an old list", { ...oldList, ...predicting({ SerialNumber: "FL9090" }) }, true],
    ["guard: a drive that tells nothing else", predicting({}), true],
  ])("%s", (_, changes, isFitted) => {
    expect(causes(diagnosisOf(changes))).toEqual(
      isFitted ? [expect.stringMatching(/^warning predicted .*Bay\.9$/)] : [],
    );
  });
});

describe("names with no place", () => {
  const failed = (resource, type, properties) => ({ [resource]: added(type, { ...properties, ...CRITICAL }) });
  const byModel = { Name: "MZ7L1T9", Model: "MZ7L1T9", SerialNumber: "FL8080" };
  const inSlot = { Location: { PartLocation: { LocationType: "Slot", LocationOrdinalValue: 4 } } };

  test.each([
    [failed(`${STORAGE}/Drives/1`, "Drive", byModel), "", 'Drive "MZ7L1T9" with id 1 of storage'],
    [failed(`${STORAGE}/Drives/Disk.Bay.7:Slot.2`, "Drive", byModel), "Bay 7", 'Drive "MZ7L1T9" in Bay 7 of storage'],
    [
      failed(`${STORAGE}/Drives/x`, "Drive", { ...byModel, Location: [{ Info: "11" }] }),
      "Slot 11",
      "in Slot 11 of storage",
    ],
    [failed(`${CHASSIS}/NetworkAdapters/slot-3`, "NetworkAdapter", { Model: "X710" }), "Slot 3", '"X710" in Slot 3'],
    [
      failed(`${CHASSIS}/NetworkAdapters/2`, "NetworkAdapter", { Model: "X710", Controllers: [inSlot] }),
      "Slot 4",
      '"X710" in Slot 4',
    ],
    [
      failed(`${CHASSIS}/NetworkAdapters/DevType7_NIC1`, "NetworkAdapter", { BDF: "0b:00.0" }),
      "",
      "at PCI address 0000:0b:00.0",
    ],
    [
      failed(`${SYSTEM}/Memory/DevType2_DIMM5`, "Memory", {
        CapacityMiB: 8,
        MemoryLocation: { Socket: 0, MemoryController: 1, Channel: 2, Slot: 1 },
      }),
      "Socket 0, controller 1, channel 2, slot 1",
      "in Socket 0,",
    ],
    [
      { [CONTROLLER]: { ...inSlot, Model: "R930", CacheSummary: CRITICAL } },
      "Slot 4",
      'The cache of storage controller "R930" in Slot 4',
    ],
    [{ [NIC]: inSlot, [PORT]: { SFP: CRITICAL } }, "Slot 4", "in Slot 4"],
    [
      { [`${CHASSIS}/Sensors/80L0`]: temperature(undefined, 70, { RelatedItem: [to(CPU)], ...CRITICAL }) },
      "CPU 0",
      '"80L0" of processor "CPU 0"',
    ],
  ])("case %#", (changes, slot, words) => {
    expect(diagnosisOf(changes).problems).toEqual([
      expect.objectContaining({ slot, message: expect.stringContaining(words) }),
    ]);
  });
});

test.each(["FP_TEMP_SENSOR", "TEMP_SENS_FRONT", "TEMP_FRONT"])(
  "%s is the inlet, beside sensors that are called one",
  (name) => {
    const intake = { PhysicalContext: "Intake" };
    const { inlet } = machineOf(
      server({
        [INLET]: temperature("RISER1_INLET_TMP", 38, intake),
        [`${CHASSIS}/Sensors/A`]: temperature("TEMP_CPU0", 60, intake),
        [`${CHASSIS}/Sensors/Z`]: temperature(name, 22),
      }),
    );
    expect(inlet.terms.map(({ shown }) => shown)).toEqual([22]);
  },
);

test.each([
  ["Degraded", "health", /^Look for liquid/],
  ["UnavailableOffline", "health", /^Look for liquid/],
  ["Enabled", "leak", /^Power the machine off/],
])("a detector that says Critical while it is %s", (State, finding, action) => {
  const detector = added("LeakDetector", { DetectorState: "Critical", Status: { State, Health: "OK" } });
  const { problems } = diagnose(machineOf(server({ [`${CHASSIS}/LeakDetectors/0`]: detector })));
  expect(problems).toEqual([
    expect.objectContaining({ finding, severity: "critical", action: expect.stringMatching(action) }),
  ]);
});
