import { describe, expect, test } from "vitest";
import { snapshotFrom } from "../../src/files/raw-package.ts";
import { buildMachine } from "../../src/machine/builder.ts";
import { loadMachine } from "../../src/simulator/machines.ts";
import { BUILTIN_RULES, link, madeBy, OK, ROOT, samplesOf, treeOf, valuesOf } from "../support/trees.ts";

const allPartsOf = (tree) => buildMachine(snapshotFrom(tree), BUILTIN_RULES).parts.all;
const partsOf = (tree, kind) => allPartsOf(tree).filter((part) => part.kind === kind);
const viewCounts = (documents, kind) => partsOf(treeOf(documents), kind).map(({ views }) => views.length);
const temperature = (Name, more) => ["Sensor", { Name, ReadingUnits: "Cel", ...more }];
const gpu = (more) => ["Processor", { ProcessorType: "GPU", ...more }];

describe("views that are one part", () => {
  test.each([
    [
      "a drive under two paths",
      "drive",
      2,
      {
        "/Chassis/1/Drives/0": ["Drive", { SerialNumber: "S-100" }],
        "/Systems/1/Storage/1/Drives/7": ["Drive", { SerialNumber: "S-100 " }],
      },
    ],
    [
      "an NVMe drive and its controller",
      "drive",
      2,
      {
        "/Systems/1/Storage/1/Controllers/0": ["StorageController", { SerialNumber: "S-100" }],
        "/Systems/1/Storage/1/Drives/0": ["Drive", { SerialNumber: "S-100" }],
      },
    ],
    [
      "a sensor in both models",
      "temperature",
      2,
      {
        "/Chassis/1/Thermal": ["Thermal", { Temperatures: [{ Name: "CPU1_Temp" }] }],
        "/Chassis/1/Sensors/9": temperature("CPU1 Temp"),
      },
    ],
    [
      "a sensor that states no unit",
      "temperature",
      2,
      {
        "/Chassis/1/Thermal": ["Thermal", { Temperatures: [{ Name: "Inlet" }] }],
        "/Chassis/1/Sensors/0": ["Sensor", { Name: "Inlet" }],
      },
    ],
    [
      "a fan and its data source",
      "fan",
      2,
      {
        "/Chassis/1/ThermalSubsystem/Fans/1": [
          "Fan",
          { SpeedPercent: { DataSourceUri: `${ROOT}/chassis/1/sensors/x/` } },
        ],
        "/Chassis/1/Sensors/X": ["Sensor", { ReadingUnits: "%" }],
      },
    ],
    [
      "supplies that share only their position",
      "power_supply",
      2,
      {
        "/Chassis/1/Power": ["Power", { PowerSupplies: [{ Name: "PSU" }] }],
        "/Chassis/1/PowerSubsystem/PowerSupplies/A": ["PowerSupply", {}],
      },
    ],
    [
      "a port in both models",
      "network_port",
      2,
      {
        "/Chassis/1/NetworkAdapters/1/Ports/1": ["Port", {}],
        "/Chassis/1/NetworkAdapters/1/NetworkPorts/1": ["NetworkPort", {}],
      },
    ],
    [
      "a GPU as a processor, a chassis and a PCIe device",
      "gpu",
      3,
      {
        "/Systems/1/Processors/G": gpu({ Links: { PCIeDevice: link("/Chassis/1/PCIeDevices/4") } }),
        "/Chassis/G": ["Chassis", { ChassisType: "Module", Links: { Processors: [link("/Systems/1/Processors/G")] } }],
        "/Chassis/1/PCIeDevices/4": ["PCIeDevice", {}],
      },
    ],
    [
      "a sensor under its board and under the chassis around it",
      "temperature",
      2,
      {
        "/Chassis/Board": ["Chassis", { Links: { ContainedBy: link("/Chassis/Box") } }],
        "/Chassis/Board/Sensors/T_IN": temperature("T_IN"),
        "/Chassis/Box/Sensors/T_IN": temperature("T_IN"),
      },
    ],
  ])("%s", (_, kind, count, documents) => {
    expect(viewCounts(documents, kind)).toEqual([count]);
  });
});

describe("views that stay apart", () => {
  const twoDrives = (a, b) => ({ "/Chassis/1/Drives/0": ["Drive", a], "/Systems/1/Storage/1/Drives/1": ["Drive", b] });
  test.each([
    ...["", "N/A", "$PRODUCT_SERIAL_NUMBER", "0123456789", "00000000", "To Be Filled By O.E.M."].map((SerialNumber) => [
      `the serial number "${SerialNumber}"`,
      "drive",
      twoDrives({ SerialNumber }, { SerialNumber }),
    ]),
    [
      "different UUIDs",
      "drive",
      twoDrives({ SerialNumber: "S-100", UUID: "aaa-1" }, { SerialNumber: "S-100", UUID: "aaa-2" }),
    ],
    [
      "an empty bay that remembers a drive",
      "drive",
      twoDrives({ SerialNumber: "S-100", Status: { State: "Absent" } }, { SerialNumber: "S-100" }),
    ],
    [
      "two GPUs with their board's serial number",
      "gpu",
      {
        "/Systems/1/Processors/0": gpu({ SerialNumber: "B-100" }),
        "/Systems/1/Processors/1": gpu({ SerialNumber: "B-100" }),
      },
    ],
    [
      "two nodes with their board's serial number",
      "system",
      {
        "/Systems/0": ["ComputerSystem", { SerialNumber: "B-100" }],
        "/Systems/1": ["ComputerSystem", { SerialNumber: "B-100" }],
      },
    ],
    [
      "twins in one array",
      "fan",
      {
        "/Chassis/1/Thermal": [
          "Thermal",
          {
            Fans: [
              { Name: "Fan", MemberId: "0" },
              { Name: "Fan", MemberId: "0" },
            ],
          },
        ],
      },
    ],
    [
      "namesakes on two blades",
      "temperature",
      { "/Chassis/1/Sensors/T_IN": temperature("T_IN"), "/Chassis/2/Sensors/T_IN": temperature("T_IN") },
    ],
    [
      "a document that claims another's id",
      "memory",
      { "/Systems/0/Memory/1": ["Memory", {}], "/Systems/1/Memory/1": ["Memory", link("/Systems/0/Memory/1")] },
    ],
    [
      "two controllers on one chip",
      "storage_controller",
      Object.fromEntries(
        [0, 1].map((n) => [
          `/Systems/1/Storage/${n}/Controllers/0`,
          ["StorageController", { Links: { PCIeFunctions: [link(`/Chassis/1/PCIeDevices/0/PCIeFunctions/${n}`)] } }],
        ]),
      ),
    ],
  ])("%s", (_, kind, documents) => {
    expect(viewCounts(documents, kind)).toEqual([1, 1]);
  });
});

test("a whole GPU node has each part once", () => {
  const counts = ["gpu", "processor", "chassis", "power_supply"].map(
    (kind) => partsOf(loadMachine("gpu-node"), kind).length,
  );
  expect(counts).toEqual([4, 2, 1, 2]);
});

test.each([
  [{ ClassCode: "0x030200", VendorId: "0x10de" }, 1],
  [{ DeviceClass: "DisplayController", Name: "GPU1" }, 1],
  [{ ClassCode: "0x030000", VendorId: "0x1a03" }, 0],
  [{ ClassCode: "0x068000", VendorId: "0x10de" }, 0],
])("a PCIe device with the function %j is %i GPUs", (properties, count) => {
  const documents = {
    "/Chassis/1/PCIeDevices/1": ["PCIeDevice", {}],
    "/Chassis/1/PCIeDevices/1/PCIeFunctions/0": ["PCIeFunction", properties],
  };
  expect(viewCounts(documents, "gpu")).toHaveLength(count);
});

test("the worst health counts, the new model wins, and the old one fills in", () => {
  const samples = samplesOf(
    treeOf({
      "/Chassis/1/Power": [
        "Power",
        {
          PowerSupplies: [
            { SerialNumber: "P-100", PowerCapacityWatts: 700, PowerInputWatts: 150, Status: { Health: "Warning" } },
          ],
        },
      ],
      "/Chassis/1/PowerSubsystem/PowerSupplies/0": [
        "PowerSupply",
        { SerialNumber: "P-100", PowerCapacityWatts: 800, Status: OK },
      ],
    }),
  );
  expect(
    ["health", "capacity_watts", "input_watts"].map((name) => valuesOf(samples, `hw_power_supply_${name}`)),
  ).toEqual([[1], [800], [150]]);
  expect(new Set(samples.flatMap(({ labels }) => labels.resource ?? []))).toEqual(
    new Set(["Chassis/1/PowerSubsystem/PowerSupplies/0"]),
  );
});

test.each([
  [
    "the slot's label",
    "memory",
    { "/Systems/1/Memory/7": ["Memory", { Name: "Memory", DeviceLocator: "P1-DIMMA1" }] },
    ["P1-DIMMA1"],
  ],
  [
    "the id, where the name is generic",
    "processor",
    {
      "/Systems/1/Processors/CPU0": ["Processor", { Name: "Processor" }],
      "/Systems/1/Processors/2": ["Processor", { Name: "Processors" }],
    },
    ["CPU 2", "CPU0"],
  ],
  [
    "a bay from OEM data",
    "power_supply",
    {
      "/Chassis/1/Power": [
        "Power",
        { PowerSupplies: [{ Name: "HpeServerPowerSupply", Oem: { Hpe: { BayNumber: 2 } } }] },
      ],
    },
    ["Bay 2"],
  ],
  [
    "a port with its card's slot",
    "network_port",
    {
      "/Chassis/1/NetworkAdapters/1": [
        "NetworkAdapter",
        { Model: "X710", Location: { PartLocation: { ServiceLabel: "Slot 3" } } },
      ],
      "/Chassis/1/NetworkAdapters/1/Ports/1": ["Port", { Name: "Port" }],
    },
    ["Slot 3 Port 1"],
  ],
  [
    "namesakes with their node",
    "memory",
    Object.fromEntries(
      ["NodeA", "NodeB"].flatMap((node) => [
        [`/Systems/${node}`, ["ComputerSystem", {}]],
        [`/Systems/${node}/Memory/0`, ["Memory", { Name: "DIMM 0" }]],
      ]),
    ),
    ["NodeA DIMM 0", "NodeB DIMM 0"],
  ],
])("a part is named by %s", (_, kind, documents, names) => {
  expect(partsOf(treeOf(documents), kind).map(({ name }) => name)).toEqual(names);
});

describe("views that sit in one place", () => {
  const card = (more) => ["PCIeDevice", more];
  const pcieFunction = (BusNumber) => ["PCIeFunction", { BusNumber, DeviceNumber: "0x00", FunctionNumber: "0x0" }];
  const inSlot = (ServiceLabel, Model, more) => ({ Model, Location: { PartLocation: { ServiceLabel } }, ...more });
  const onBus = (device, bus, more) => ({ [device]: card(more), [`${device}/PCIeFunctions/0`]: pcieFunction(bus) });
  const [ONE, OTHER] = ["/Chassis/1/PCIeDevices/1", "/Systems/1/PCIeDevices/7"];
  const hosts = { "/Systems/1": ["ComputerSystem", {}], "/Systems/2": ["ComputerSystem", {}] };
  const twice = (one, other) => ({ [ONE]: card(one), [OTHER]: card(other) });

  test.each([
    ["one bus address", { ...onBus(ONE, "0x3B"), ...onBus(OTHER, "0x3b") }, [2]],
    ["one slot and model", twice(inSlot("Slot 3", "X710"), inSlot("slot3", "X710")), [2]],
    ["two addresses", { ...onBus(ONE, "0x3b"), ...onBus(OTHER, "0x3c") }, [1, 1]],
    ["an address of zeros", { ...onBus(ONE, "0x00"), ...onBus(OTHER, "0x00") }, [1, 1]],
    [
      "one address on two hosts",
      { ...hosts, ...onBus(OTHER, "0x3b"), ...onBus("/Systems/2/PCIeDevices/8", "0x3b") },
      [1, 1],
    ],
    ["one address in one collection", { ...onBus(ONE, "0x3b"), ...onBus(`${ONE}0`, "0x3b") }, [1, 1]],
    [
      "one address and two serial numbers",
      { ...onBus(ONE, "0x3b", { SerialNumber: "S-100" }), ...onBus(OTHER, "0x3b", { SerialNumber: "S-200" }) },
      [1, 1],
    ],
    ["one slot and two models", twice(inSlot("Slot 3", "X710"), inSlot("Slot 3", "E810")), [1, 1]],
    ["one model and no slot", twice({ Model: "X710" }, { Model: "X710" }), [1, 1]],
    [
      "one slot and model, among hosts",
      { ...hosts, ...twice(inSlot("Slot 3", "X710"), inSlot("Slot 3", "X710")) },
      [1, 1],
    ],
  ])("%s", (_, documents, counts) => {
    expect(viewCounts(documents, "pcie_device")).toEqual(counts);
  });

  test("eight cards, each in two lists of opposite order, are eight", () => {
    const cards = Array.from({ length: 8 }, (_, at) => ({
      ...onBus(`/Chassis/1/PCIeDevices/${at}`, `0x1${at}`),
      ...onBus(`/Systems/1/PCIeDevices/${7 - at}`, `0x1${at}`),
    }));
    expect(viewCounts(Object.assign({}, ...cards), "pcie_device")).toEqual(Array(8).fill(2));
  });

  test("Dell's LOM is one with the PCIe device whose function names it", () => {
    const documents = {
      ...madeBy("Dell"),
      "/Chassis/1/NetworkAdapters/NIC.Embedded.1": ["NetworkAdapter", {}],
      [ONE]: card({}),
      [`${ONE}/PCIeFunctions/0`]: [
        "PCIeFunction",
        { Oem: { Dell: { DellPCIeFunction: { Id: "NIC.Embedded.1-1-1" } } } },
      ],
    };
    expect(viewCounts(documents, "network_adapter")).toEqual([2]);
  });
});

test.each([
  [
    "/Chassis/1/PCIeDevices/1/PCIeFunctions/0",
    "PCIeFunction",
    { SegmentNumber: "0x1", BusNumber: "0x3B" },
    "0001:3b:00.0",
  ],
  [
    "/Systems/1/PCIDevices/1",
    "HpeServerPciDevice",
    { BusNumber: 35, DeviceNumber: 0, FunctionNumber: 1 },
    "0000:23:00.1",
    "HPE",
  ],
  ["/Chassis/1/PCIeDevices/1/PCIeFunctions/0", "PCIeFunction", { Name: "Card 4d:00:02" }, "0000:4d:00.2"],
  ["/Chassis/System.Embedded.1/PCIeDevices/177-0", "PCIeDevice", {}, "0000:b1:00.0", "Dell"],
  ["/Chassis/Self/PCIeDevices/00_1B_00", "PCIeDevice", {}, "0000:1b:00.0", "AMI"],
  ["/Chassis/1/PCIeDevices/1-2", "PCIeDevice", {}, ""],
  ["/Chassis/1/PCIeDevices/1/PCIeFunctions/0", "PCIeFunction", { BusNumber: "N/A" }, ""],
  ["/Chassis/1/PCIeDevices/1/PCIeFunctions/0", "PCIeFunction", { BusNumber: 256 }, ""],
])("%s as a %s with %j has the address %j", (place, type, subject, bdf, vendor = "Acme") => {
  const views = allPartsOf(treeOf({ ...madeBy(vendor), [place]: [type, subject] })).flatMap((part) => part.views);
  expect(views.find((view) => view.place === ROOT + place).pciAddress).toBe(bdf);
});

test("a unit named like a property of every object makes a plain sensor", () => {
  expect(viewCounts({ "/Chassis/1/Sensors/1": ["Sensor", { ReadingUnits: "constructor" }] }, "sensor")).toEqual([1]);
});
