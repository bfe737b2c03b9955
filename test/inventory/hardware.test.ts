import { describe, expect, test } from "vitest";
import { link, madeBy, ROOT } from "../support/trees.ts";
import { health, inSlot, inventoryOf, several } from "./support.ts";

const hardwareOf = (documents) => inventoryOf(documents).hardware;
const countsOf = (documents) =>
  Object.fromEntries(
    Object.entries(hardwareOf(documents)).flatMap(([key, list]) => (list.length > 0 ? [[key, list.length]] : [])),
  );

const dimm = (more) => ({ "/Systems/1/Memory/1": ["Memory", more] });
const drive = (more) => ({ "/Systems/1/Storage/1/Drives/1": ["Drive", more] });
const processor = (id, ProcessorType, more) => ({
  [`/Systems/1/Processors/${id}`]: ["Processor", { ProcessorType, ...more }],
});
const card = (id, pcieFunction) => ({
  [`/Chassis/1/PCIeDevices/${id}`]: ["PCIeDevice", {}],
  [`/Chassis/1/PCIeDevices/${id}/PCIeFunctions/0`]: ["PCIeFunction", pcieFunction],
});
const GPU_FUNCTION = { ClassCode: "0x030200", VendorId: "0x10DE", DeviceId: "0x2330" };
const NIC_FUNCTION = { DeviceClass: "NetworkController" };
const adapter = (more) => ({ "/Chassis/1/NetworkAdapters/1": ["NetworkAdapter", more] });

describe("the list that a part is in", () => {
  test.each([
    ["an absent DIMM", dimm({ Status: { State: "Absent", Health: "Critical" } }), {}],
    ["a DIMM slot of size 0", dimm({ CapacityMiB: 0, SerialNumber: "NO DIMM" }), {}],
    ["iLO's empty slot", { ...madeBy("HP"), ...dimm({ DIMMStatus: "NotPresent" }) }, {}],
    ["a failed DIMM of size 0", dimm({ CapacityMiB: 0, ...health("Critical") }), { memory: 1 }],
    ["a disabled DIMM", dimm({ CapacityMiB: 8192, Status: { State: "Disabled" } }), { memory: 1 }],
    ["a DIMM that tells nothing", dimm({}), { memory: 1 }],
    ["virtual media", drive({ Model: "Virtual CDROM0" }), {}],
    ["a USB stick", drive({ Model: "Cruzer", Protocol: "USB" }), { storage: 1 }],
    ["an FPGA", processor("1", "FPGA"), { pcie_devices: 1 }],
    ["a processor of no stated type", processor("1"), { cpus: 1 }],
    [
      "a GPU's memory by link",
      { ...processor("1", "GPU", { Links: { Memory: [link("/Systems/1/Memory/1")] } }), ...dimm({}) },
      { gpus: 1 },
    ],
    [
      "a CPU's memory",
      { ...processor("1", "CPU"), ...dimm({ Links: { Processors: [link("/Systems/1/Processors/1")] } }) },
      { cpus: 1, memory: 1 },
    ],
    ["a GPU known by its PCI class", card("1", GPU_FUNCTION), { gpus: 1 }],
    ["the BMC's VGA chip", card("1", { ClassCode: "0x030000", VendorId: "0x1a03" }), { pcie_devices: 1 }],
    [
      "more GPU cards than GPUs",
      { ...processor("1", "GPU"), ...several(2, (n) => card(n, GPU_FUNCTION)) },
      { gpus: 1, pcie_devices: 2 },
    ],
    ["a network card known by its class", card("1", NIC_FUNCTION), { network_adapters: 1 }],
    [
      "such a card beside an adapter",
      { ...card("1", NIC_FUNCTION), ...adapter({}) },
      { network_adapters: 1, pcie_devices: 1 },
    ],
  ])("%s", (_, documents, counts) => {
    expect(countsOf(documents)).toEqual(counts);
  });

  test("a server with a GPU board", () => {
    const documents = {
      ...several(2, (n) => processor(`CPU${n}`, "CPU")),
      "/Chassis/HGX_Chassis_0": ["Chassis", { Manufacturer: "NVIDIA" }],
      ...processor("FPGA_0", "FPGA"),
      ...several(16, (n) => ({ [`/Systems/1/Memory/${n}`]: ["Memory", { CapacityMiB: n % 2 ? 65536 : 0 }] })),
      ...several(8, (n) => ({
        ...processor(`GPU_${n}`, "GPU"),
        ...card(n, GPU_FUNCTION),
        [`/Systems/1/Memory/GPU_${n}_DRAM_0`]: ["Memory", { CapacityMiB: 1024 }],
      })),
      ...drive({ Model: "Virtual HDisk0" }),
    };
    expect(countsOf(documents)).toEqual({ cpus: 2, memory: 8, gpus: 8, pcie_devices: 1 });
    expect(hardwareOf(documents).gpus[7].memory_bytes).toBe(2 ** 30);
  });
});

describe("the board", () => {
  const system = (id, more) => ({ [`/Systems/${id}`]: ["ComputerSystem", more] });
  const chassis = (id, ChassisType, more) => ({
    [`/Chassis/${id}`]: ["Chassis", { ChassisType, SerialNumber: `SN-${id}`, ...more }],
  });
  test.each([
    [
      "the host, not its GPU board",
      { ...system("A", { SerialNumber: "HGX-1" }), ...system("B", { BiosVersion: "1", SerialNumber: "HOST-1" }) },
      "Systems/B",
      "HOST-1",
    ],
    [
      "filled in from its own chassis",
      {
        ...system("1", { SerialNumber: "0123456789", Links: { Chassis: [link("/Chassis/Main")] } }),
        ...chassis("Backplane", "Enclosure"),
        ...chassis("Main", "RackMount"),
      },
      "Systems/1",
      "SN-Main",
    ],
    [
      "the enclosure of several nodes",
      { ...several(4, (n) => ({ ...system(n, {}), ...chassis(n, "Blade") })), ...chassis("Box", "Enclosure") },
      "Chassis/Box",
      "SN-Box",
    ],
    ["a chassis with no system", chassis("Shelf", "Shelf"), "Chassis/Shelf", "SN-Shelf"],
    ["blank with neither", {}, "", ""],
  ])("is %s", (_, documents, resource, serial) => {
    expect(hardwareOf(documents).board).toMatchObject({ resource, serial });
  });
});

describe("facts", () => {
  test.each([
    [
      { VendorId: "0X15B3", DeviceId: "0x1021" },
      { vendor_id: "15b3", device_id: "1021", manufacturer: "Mellanox" },
    ],
    [{ VendorId: "8086" }, { vendor_id: "8086", manufacturer: "Intel" }],
    [
      { VendorId: "0x0000", DeviceId: "N/A" },
      { vendor_id: "", device_id: "", manufacturer: "" },
    ],
  ])("the function %j gives %j", (pcieFunction, expected) => {
    expect(hardwareOf(card("1", pcieFunction)).pcie_devices).toMatchObject([expected]);
  });

  test.each([
    ["HPE", { VendorId: "4139", DeviceId: "1336", ClassCode: "3" }],
    ["Acme", { VendorId: 4139, DeviceId: 1336 }],
  ])("%s's ids %j are decimal", (vendor, pcieFunction) => {
    const { pcie_devices } = hardwareOf({ ...madeBy(vendor), ...card("1", pcieFunction) });
    expect(pcie_devices).toMatchObject([{ vendor_id: "102b", device_id: "0538" }]);
  });

  test.each([
    [{ MediaType: "SSD", PredictedMediaLifeLeftPercent: 0 }, 0],
    [{ MediaType: "HDD", PredictedMediaLifeLeftPercent: 0 }, null],
    [{ PredictedMediaLifeLeftPercent: 0 }, null],
    [{ MediaType: "SSD", SSDEnduranceUtilizationPercentage: 7 }, 93],
  ])("the drive %j has %j%% of its life left", (properties, left) => {
    expect(hardwareOf({ ...madeBy("HPE"), ...drive(properties) }).storage[0].life_left_percent).toBe(left);
  });

  test("an adapter has each port and each real MAC once", () => {
    const [found] = hardwareOf({
      ...adapter(inSlot("Slot 2")),
      "/Chassis/1/NetworkAdapters/1/Ports/1": ["Port", { Ethernet: { AssociatedMACAddresses: ["00:00:5e:00:53:01"] } }],
      "/Chassis/1/NetworkAdapters/1/NetworkPorts/1": [
        "NetworkPort",
        { AssociatedNetworkAddresses: ["00005E005301", "000000000000"] },
      ],
    }).network_adapters;
    expect(found).toMatchObject({ slot: "Slot 2", port_count: 1, mac_addresses: ["00:00:5E:00:53:01"] });
  });

  test("PowerSubsystem wins over Power, which fills in what it lacks", () => {
    const supply = "/Chassis/1/PowerSubsystem/PowerSupplies/1";
    const { power_supplies } = hardwareOf({
      "/Chassis/1/Power": ["Power", { PowerSupplies: [{ Model: "Old", PowerInputWatts: 1, LineInputVoltage: 230 }] }],
      [supply]: ["PowerSupply", { Model: "New" }],
      [`${supply}/Metrics`]: [
        "PowerSupplyMetrics",
        { InputPowerWatts: { Reading: 200 }, OutputPowerWatts: { DataSourceUri: `${ROOT}/Chassis/1/Sensors/Out` } },
      ],
      "/Chassis/1/Sensors/Out": ["Sensor", { Reading: 180, ReadingUnits: "W" }],
    });
    expect(power_supplies).toMatchObject([{ model: "New", input_watts: 200, output_watts: 180, input_volts: 230 }]);
  });
});

describe("firmware", () => {
  const image = (id, Name, Version = "9.9", more = {}) => ({
    [`/UpdateService/FirmwareInventory/${id}`]: ["SoftwareInventory", { Name, Version, ...more }],
  });
  const twoGpus = {
    ...processor("A", "GPU", { Name: "GPU1", Model: "SomeDevice" }),
    ...processor("B", "GPU", { Name: "GPU2", Model: "Other" }),
  };

  test.each([
    ["a link", image("7", "Firmware", "9.9", { RelatedItem: [link("/Systems/1/Processors/B")] }), ["", "9.9"]],
    ["its model", image("7", "GPU SomeDevice"), ["9.9", ""]],
    ["its name", image("7", "GPU2 System Slot1"), ["", "9.9"]],
    ["a number in the id", image("HGX_FW_GPU_SXM_2", "Software Inventory"), ["", "9.9"]],
  ])("goes to its device by %s", (_, documents, versions) => {
    const { firmware, gpus } = hardwareOf({ ...twoGpus, ...documents });
    expect({ firmware, versions: gpus.map((gpu) => gpu.firmware) }).toEqual({ firmware: [], versions });
  });

  test.each([
    ["1", "System ROM", "bios"],
    ["HostBIOS_0", "Software Inventory", "bios"],
    ["1", "iLO 6", "bmc", "HPE"],
    ["Installed-1-9.9__iDRAC.Embedded.1-1", "Remote Access Controller", "bmc", "Dell"],
    ["1", "GPU1 Baseboard CPLD", "cpld"],
    ["Golden_BMC", "BMC Golden", "other"],
    ["HGX_FW_GPU_SXM_12", "Software Inventory", "other"],
  ])("%s, named %s, stays with the system as %s", (id, name, type, vendor = "Acme") => {
    const { firmware, gpus } = hardwareOf({ ...madeBy(vendor), ...twoGpus, ...image(id, name) });
    expect([...firmware.map((item) => item.type), ...gpus.map((gpu) => gpu.firmware)]).toEqual([type, "", ""]);
  });

  test.each([
    ["Previous-1-1.0__BIOS.Setup.1-1", "1.0"],
    ["BMC-Pending", "2.0"],
    ["Backup_BIOS", "Not Present"],
    ["Diagnostics", "0"],
  ])("%s of version %j is not installed", (id, version) => {
    expect(hardwareOf(image(id, id, version)).firmware).toEqual([]);
  });

  test("a board of GPUs with three images each", () => {
    const { firmware, gpus } = hardwareOf({
      "/Systems/1": ["ComputerSystem", { BiosVersion: "1.1" }],
      ...image("HGX_FW_BMC_0", "HGX BMC", "22.10"),
      ...several(12, (n) => ({
        ...processor(`GPU_SXM_${n}`, "GPU"),
        ...image(`HGX_FW_ERoT_GPU_SXM_${n}`, `ERoT ${n}`, `2.${n}`),
        ...image(`HGX_FW_GPU_SXM_${n}`, `GPU ${n}`, `96.${n}`),
        ...image(`HGX_InfoROM_GPU_SXM_${n}`, `InfoROM ${n}`, `G5.${n}`),
      })),
    });
    expect(firmware.map(({ type, version }) => `${type} ${version}`)).toEqual(["bios 1.1", "bmc 22.10"]);
    expect(gpus.map((gpu) => [gpu.firmware, ...gpu.other_firmware.map(({ version }) => version)])).toEqual(
      Array.from({ length: 12 }, (_, at) => ["96", "2", "G5"].map((major) => `${major}.${at + 1}`)),
    );
  });
});

describe("events", () => {
  const entry = (log, id, more) => ({ [`/Managers/1/LogServices/${log}/Entries/${id}`]: ["LogEntry", more] });

  test("are the newest first, in UTC, with the BMC's zone for a time that has none", () => {
    const { events } = inventoryOf({
      "/Managers/1": ["Manager", { DateTimeLocalOffset: "+09:00" }],
      ...entry("SEL", 1, { Created: "2026-01-01T10:00:00", Message: "local" }),
      ...entry("SEL", 2, { Created: "2026-01-01T02:00:00Z", Message: "utc" }),
      ...entry("SEL", 3, { Created: "9999-01-01T00:00:00Z", Message: "no clock" }),
      ...entry("AuditLog", 1, { Created: "2026-01-02T00:00:00Z", Message: "never crawled" }),
    });
    expect(events.map(({ time, message }) => `${time} ${message}`)).toEqual([
      "2026-01-01T02:00:00.000Z utc",
      "2026-01-01T01:00:00.000Z local",
      " no clock",
    ]);
  });

  test("are 100 at most, and an old fault outlasts a run of logins", () => {
    const { events } = inventoryOf(
      several(150, (n) => entry("SEL", n, { Severity: n === 1 ? "Critical" : "OK", Message: `${n}` })),
    );
    expect([events.length, events[0].message, events[98].message, events[99].message]).toEqual([100, "150", "52", "1"]);
  });
});
