/** PCIe devices, and the network adapters and GPUs among them. Dell lists each function or port, and never the card. */
import { groupBy } from "../../../snapshot/lists.ts";
import { CHASSIS, link, SYSTEM, status } from "../tree-builder.ts";
import { type Instance, worstOf } from "./instance.ts";
import type { Server } from "./server.ts";

/** By the first word of an FQDD. */
const DEVICE_CLASSES: readonly (readonly [RegExp, string])[] = [
  [/^(NIC|InfiniBand)\./, "NetworkController"],
  [/^FC\./, "SerialBusController"],
  [/^(RAID|NonRAID|AHCI|BOSS|Disk|PCIeSSD)\./, "MassStorageController"],
  [/^Video\./, "DisplayController"],
  [/^(Proc)?Accelerator\./, "ProcessingAccelerators"],
  [/^\w*Bridge\./, "Bridge"],
];
const GPU_MAKERS = /^(10de|1002)$/i;

/** Such as "3b:00.0". A controller's and a drive's numbers are hexadecimal, and all others decimal. */
function addressOf(device: Instance): string {
  const [bus, slot, pciFunction] = ["Bus", "Device", "Function"].map(
    (name) => device.number(`${name}Number`) ?? Number.parseInt(device.text(name), 16),
  );
  const hex = (value = Number.NaN): string => value.toString(16).padStart(2, "0");
  const address = `${hex(bus)}:${hex(slot)}.${pciFunction}`;
  // A device that is switched off has zeros, which are the host bridge's address.
  const isUnset = address === "00:00.0" && !device.fqdd.startsWith("HostBridge");
  return /^[\da-f]{2}:[\da-f]{2}\.[0-7]$/.test(address) && !isUnset ? address : "";
}

/** The same for all functions of one device. A card may span two buses, and each port on the board has its own number. */
function cardOf(device: Instance): string {
  const card = /^(NIC|FC|InfiniBand|Video)\.(?!Embedded)\w+\.\w+/.exec(device.fqdd)?.[0];
  return card ?? (addressOf(device).slice(0, 5) || device.fqdd);
}

function cardsOf(devices: readonly Instance[]): [Instance, ...Instance[]][] {
  const ordered = devices.toSorted((a, b) => a.fqdd.localeCompare(b.fqdd, "en", { numeric: true }));
  return Array.from(groupBy(ordered, cardOf).values(), ([first, ...others]) => [first, ...others]);
}

function pciId(device: Instance, name: string): string {
  const id = device.text(name);
  return /^[\da-f]{1,4}$/i.test(id) ? `0x${id.toLowerCase().padStart(4, "0")}` : "";
}

/** `described` are the views that tell more of a function, and stand in for one that the list of PCI devices lacks. */
export function addPcieDevices(server: Server, described: readonly Instance[]): void {
  const listed = server.take("PCIDeviceView");
  const known = new Set(listed.flatMap((device) => [device.fqdd, addressOf(device)]));
  const others = described.filter(
    (device) => !known.has(device.fqdd) && addressOf(device) && !known.has(addressOf(device)),
  );
  for (const functions of cardsOf([...listed, ...others])) {
    const [first] = functions;
    const device = server.tree.add(CHASSIS, "PCIeDevices", "PCIeDevice", first.fqdd, {
      Name: first.name,
      Manufacturer: first.text("Manufacturer"),
      Model: first.text("Description"),
    });
    server.tree.append(SYSTEM, "PCIeDevices", link(device));
    for (const one of functions) {
      const path = server.tree.add(device, "PCIeFunctions", "PCIeFunction", one.fqdd, {
        Name: one.name,
        BDF: addressOf(one),
        DeviceClass: DEVICE_CLASSES.find(([pattern]) => pattern.test(one.fqdd))?.[1],
        VendorId: pciId(one, "PCIVendorID"),
        DeviceId: pciId(one, "PCIDeviceID"),
        SubsystemVendorId: pciId(one, "PCISubVendorID"),
        SubsystemId: pciId(one, "PCISubDeviceID"),
      });
      server.functions.set(one.fqdd, path);
    }
  }
}

/** From words such as "10 Gbps". A port with no link states "Unknown". */
function gigabitsOf(port: Instance): number | undefined {
  const [, amount, prefix] = /^([\d.]+) ?([MG])b/.exec(port.shown("LinkSpeed")) ?? [];
  return amount ? Number(amount) / (prefix === "M" ? 1000 : 1) : undefined;
}

function addPort(server: Server, adapter: string, id: string, partitions: readonly [Instance, ...Instance[]]): void {
  const [first] = partitions;
  const speed = gigabitsOf(first);
  server.tree.add(adapter, "Ports", "Port", id, {
    Name: first.name.replace(/ Partition \d+$/, ""),
    LinkStatus: speed ? "LinkUp" : undefined,
    CurrentSpeedGbps: speed,
    Ethernet: { AssociatedMACAddresses: partitions.map((one) => one.text("PermanentMACAddress", "CurrentMACAddress")) },
    FibreChannel: { AssociatedWorldWideNames: [first.className === "fcview" ? first.text("WWPN") : ""] },
  });
}

export function addNetworkAdapters(server: Server, functions: readonly Instance[]): void {
  for (const card of cardsOf(functions)) {
    const stated = (...names: string[]): string => card.map((one) => one.text(...names)).find(Boolean) ?? "";
    // "NIC.Slot.2-1-3" is the third partition of the first port.
    const ports = groupBy(card, ({ fqdd }) => fqdd.replace(/(-\d+)-\d+$/, "$1"));
    const adapter = server.tree.add(CHASSIS, "NetworkAdapters", "NetworkAdapter", card[0].fqdd.replace(/-.*/, ""), {
      Name: card[0].name.replace(/ Port \d+( Partition \d+)?/, ""),
      Manufacturer: stated("VendorName", "Manufacturer"),
      Model: stated("ProductName", "DeviceName").replace(/ - [\da-f]{2}(:[\da-f]{2}){5,}$/i, ""),
      SerialNumber: stated("SerialNumber"),
      PartNumber: stated("PartNumber"),
      Status: status(worstOf(card.map((one) => one.health()))),
      Controllers: [
        {
          FirmwarePackageVersion: stated("FamilyVersion"),
          ControllerCapabilities: { NetworkPortCount: ports.size },
          Links: { PCIeFunctions: server.functionsOf(card) },
        },
      ],
    });
    for (const { fqdd } of card) server.paths.set(fqdd, adapter);
    for (const [id, partitions] of ports) addPort(server, adapter, id, partitions);
  }
}

/** The iDRAC's own video chip is listed with them, and is no GPU. */
export function addGpus(server: Server, videos: readonly Instance[]): void {
  for (const gpu of videos.filter(
    (video) => GPU_MAKERS.test(video.text("PCIVendorID")) && !video.fqdd.includes("Embedded"),
  ))
    server.add(SYSTEM, "Processors", "Processor", gpu, {
      ProcessorType: "GPU",
      Manufacturer: gpu.text("Manufacturer"),
      Model: gpu.text("MarketingName", "Description"),
      SerialNumber: gpu.text("SerialNumber"),
      PartNumber: gpu.text("BoardPartNumber", "GPUPartNumber"),
      FirmwareVersion: gpu.text("FirmwareVersion"),
      Status: status(gpu.health()),
      Links: { PCIeFunctions: server.functionsOf([gpu]) },
    });
}
