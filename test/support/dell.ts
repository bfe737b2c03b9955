/** An invented Dell rack server, written as its hardware inventory XML and as a SupportAssist collection. */
import { strToU8, zipSync } from "fflate";

const part = (className, FQDD, DeviceDescription, properties = {}) => [
  className,
  { PrimaryStatus: 1, ...properties, DeviceDescription, FQDD },
];
const RAID = "RAID.Integrated.1-1";
const BACKPLANE = `Enclosure.Internal.0-1:${RAID}`;
export const bay = (number) => `Disk.Bay.${number}:${BACKPLANE}`;
export const VOLUME = `Disk.Virtual.0:${RAID}`;

const pci = (BusNumber, FunctionNumber, PCIVendorID, PCIDeviceID) => ({
  BusNumber,
  DeviceNumber: 0,
  FunctionNumber,
  PCIVendorID,
  PCIDeviceID,
});
const pair = (make) => [1, 2].map(make);

const VIEWS = [
  part("SystemView", "System.Embedded.1", "System", {
    Manufacturer: "Dell Inc.",
    Model: "PowerEdge R740",
    ServiceTag: "7QX4ZK2",
    BoardSerialNumber: "CNIVC0000A0001",
    HostName: "ledger-db7",
    BIOSVersionString: "2.19.1",
    CPLDVersion: "1.1.4",
    PowerState: 2,
    RollupStatus: 1,
    PSRollupStatus: 1,
    StorageRollupStatus: 1,
    LastUpdateTime: "20250304050607.000000+000",
  }),
  part("iDRACCardView", "iDRAC.Embedded.1-1", "iDRAC", { FirmwareVersion: "7.00.00.00", PrimaryStatus: "" }),
  ...pair((n) =>
    part("CPUView", `CPU.Socket.${n}`, `CPU ${n}`, {
      Model: "Xeon® Gold 6230",
      NumberOfProcessorCores: 20,
      CPUStatus: 1,
    }),
  ),
  ...pair((n) =>
    part("MemoryView", `DIMM.Socket.A${n}`, `DIMM A${n}`, {
      Size: 32768,
      SerialNumber: `4C1D77E${n}`,
      MemoryType: { raw: 26, shown: "DDR-4" },
    }),
  ),
  ...pair((n) =>
    part("PowerSupplyView", `PSU.Slot.${n}`, `Power Supply ${n}`, {
      Model: "PWR SPLY,750W,RDNT,LTON     ",
      SerialNumber: `CNLOD0000B000${n}`,
      TotalOutputPower: 750,
      InputVoltage: 230,
      Type: 0,
      DetailedState: "Presence Detected",
      RedundancyStatus: 2,
    }),
  ),
  ...pair((n) =>
    part("FanView", `Fan.Embedded.${n}A`, `Fan ${n}A`, {
      CurrentReading: 5880,
      PWM: 31,
      UnitModifier: 0,
      RedundancyStatus: 2,
    }),
  ),
  part("ControllerView", RAID, "Integrated RAID Controller 1", {
    ProductName: "PERC H740P Mini",
    Bus: "18",
    Device: 0,
    Function: 0,
    PCIVendorID: 1000,
    PCIDeviceID: 16,
  }),
  part("ControllerBatteryView", `Battery.Integrated.1:${RAID}`, "Battery on Integrated RAID Controller 1"),
  part("EnclosureView", BACKPLANE, "Backplane 1", { Version: "2.52" }),
  ...pair((n) =>
    part("PhysicalDiskView", bay(n), `Disk ${n} in Backplane 1`, {
      SerialNumber: `S4KXNE0M70000${n}`,
      SizeInBytes: 960e9,
      MediaType: 1,
      BusProtocol: 6,
      RaidStatus: 2,
      PredictiveFailureState: 0,
      RemainingRatedWriteEndurance: n === 1 ? 97 : 255,
    }),
  ),
  part("PCIeSSDView", "Disk.Bay.9:Enclosure.Internal.0-1", "PCIe SSD in Slot 9 in Bay 1", {
    SerialNumber: "PHLJ00000009",
    SizeInBytes: 2e12,
    DeviceProtocol: "NVMe 1.3",
    FailurePredicted: "NO",
  }),
  part("VirtualDiskView", VOLUME, "Virtual Disk 0", {
    Name: "data & logs",
    SizeInBytes: 959e9,
    RAIDTypes: 4,
    RAIDStatus: 2,
    PhysicalDiskIDs: [bay(1), bay(2)],
  }),
  // One card with two chips, each on a bus of its own.
  ...pair((n) =>
    part("NICView", `NIC.Integrated.1-${n}-1`, `Integrated NIC 1 Port ${n} Partition 1`, {
      ...pci(24 + n, 0, 8086, 1572),
      ProductName: `Intel X710 rNDC - 02:00:5E:10:00:0${n}`,
      PermanentMACAddress: `02:00:5E:10:00:0${n}`,
      LinkSpeed: { raw: 3, shown: "1000 Mbps" },
    }),
  ),
  part("VideoView", "Video.Embedded.1-1", "Embedded Video Controller 1", pci(3, 0, "102B", "0536")),
  part("VideoView", "Video.Slot.4-1", "Video Controller in Slot 4", {
    ...pci(175, 0, "10DE", "1EB8"),
    Description: "TU104GL [Tesla T4]",
  }),
];

const sensor = (className, id, ElementName, properties) => [
  className,
  { DeviceID: id, ElementName, HealthState: 5, ...properties },
];
const SENSORS = [
  sensor("NumericSensor", "iDRAC.Embedded.1#SystemBoardInletTemp", "System Board Inlet Temp", {
    BaseUnits: 2,
    UnitModifier: -1,
    CurrentReading: 230,
    UpperThresholdCritical: 470,
    LowerThresholdCritical: -70,
  }),
  sensor("NumericSensor", "0x17||Fan.Embedded.1A", "System Board Fan1A", {
    BaseUnits: 19,
    UnitModifier: 0,
    CurrentReading: 5880,
    LowerThresholdCritical: 480,
  }),
  sensor("NumericSensor", "iDRAC.Embedded.1#CPU2Temp", "CPU2 Temp", {
    BaseUnits: 2,
    HealthState: 0,
    CurrentState: "Unknown",
    CurrentReading: 0,
  }),
  sensor("PSNumericSensor", "iDRAC.Embedded.1#SystemBoardPwrConsumption", "System Board Pwr Consumption", {
    BaseUnits: 7,
    UnitModifier: 0,
    CurrentReading: 308,
  }),
  sensor("Sensor", "iDRAC.Embedded.1#SystemBoardCMOSBattery", "System Board CMOS Battery"),
  sensor("Sensor", "iDRAC.Embedded.1#SystemBoardIntrusion", "System Board Intrusion"),
  sensor("Sensor", "iDRAC.Embedded.1#PS2Status", "PS2 Status"),
];

const image = (Status, FQDD, ElementName, VersionString) => [
  "SoftwareIdentity",
  { Status, FQDD, ElementName, VersionString },
];
const FIRMWARE = [
  image("Installed", "BIOS.Setup.1-1", "BIOS", "2.19.1"),
  image("Available", "BIOS.Setup.1-1", "BIOS", "2.12.2"),
  image("Installed", "NIC.Integrated.1-1-1", "Intel X710 rNDC", "22.0.9"),
];

function property([name, value]) {
  const escaped = (text) => String(text).replaceAll("&", "&amp;");
  const stated = (one) =>
    `<VALUE>${escaped(one.raw ?? one)}</VALUE><DisplayValue>${escaped(one.shown ?? one)}</DisplayValue>`;
  return Array.isArray(value)
    ? `  <PROPERTY.ARRAY NAME="${name}"><VALUE.ARRAY>${value.map(stated).join("")}</VALUE.ARRAY></PROPERTY.ARRAY>\n`
    : `  <PROPERTY NAME="${name}" TYPE="string">${stated(value)}</PROPERTY>\n`;
}

/** `changes` has properties to change, by a part's FQDD or a sensor's name. */
const written = (instances, changes, wrap) =>
  instances
    .map(([className, own]) =>
      wrap(
        `DCIM_${className}`,
        Object.entries({ ...own, ...changes[own.FQDD ?? own.ElementName] })
          .map(property)
          .join(""),
        own.FQDD,
      ),
    )
    .join("");

export const inventoryXml = (changes = {}) =>
  `<?xml version="1.0"?>\n<Inventory version="2.0">\n${written(VIEWS, changes, (name, body, key) => `<Component Classname="${name}" Key="${key}">\n${body}</Component>\n`)}</Inventory>\n`;

const cimXml = (instances, changes) =>
  `<?xml version="1.0"?>\n<CIM><MESSAGE><SIMPLEREQ>\n${written(instances, changes, (name, body) => `<VALUE.NAMEDINSTANCE><INSTANCENAME CLASSNAME="${name}"/><INSTANCE CLASSNAME="${name}">\n${body}</INSTANCE></VALUE.NAMEDINSTANCE>\n`)}</SIMPLEREQ></MESSAGE></CIM>\n`;

/** The oldest event is a fault, and the rest are logins. */
export function lifecycleLog(count) {
  const event = (_, at) =>
    `<Event AgentID="iDRAC" Severity="${at ? "Informational" : "Critical"}" Timestamp="2025-03-01T10:00:00-0600" Sequence="${at + 1}"><Message>${at ? "Logged in." : "Fan 1A RPM is low."}</Message><MessageID>X1</MessageID></Event>\n`;
  return `<?xml version="1.0"?>\n<LCLogEvents>\n${Array.from({ length: count }, event).join("")}</LCLogEvents>\n`;
}

const SYSINFO = "tsr/hardware/sysinfo";
export const SENSOR_FILE = `${SYSINFO}/inventory/sysinfo_CIM_Sensor.xml`;
export const LOG_FILE = `${SYSINFO}/lcfiles/curr_lclog.xml`;

export const collectionFiles = (changes = {}) => ({
  "tsr/metadata.json": '{ "ServiceTag": "7QX4ZK2", "CollectionDateTime": "2025-03-05 08:00:00.000-0600" }',
  [`${SYSINFO}/inventory/sysinfo_DCIM_View.xml`]: cimXml(VIEWS, changes),
  [`${SYSINFO}/inventory/sysinfo_DCIM_SoftwareIdentity.xml`]: cimXml(FIRMWARE, {}),
  [`${SYSINFO}/inventory/sysinfo_CIM_BIOSAttribute.xml`]: cimXml(
    [["BIOSString", { CurrentValue: "unread-setting" }]],
    {},
  ),
  [SENSOR_FILE]: cimXml(SENSORS, changes),
  [LOG_FILE]: lifecycleLog(3),
});

export const zipOf = (files, options = {}) =>
  Buffer.from(
    zipSync(
      Object.fromEntries(Object.entries(files).map(([name, it]) => [name, typeof it === "string" ? strToU8(it) : it])),
      { mtime: new Date(2025, 0), ...options },
    ),
  );

export const collection = (files = collectionFiles()) => zipOf({ "TSR.pl.zip": zipOf(files), signature: "0" });
