/** Controllers with their batteries, drives, volumes and backplanes. An FQDD names what a device hangs on after a colon. */
import type { Resource } from "../../../snapshot/json.ts";
import { groupBy } from "../../../snapshot/lists.ts";
import { ROOT } from "../../../snapshot/paths.ts";
import { CHASSIS, link, SYSTEM, status } from "../tree-builder.ts";
import type { Instance } from "./instance.ts";
import { madeBy, type Server } from "./server.ts";

const RAID_STATES = {
  1: "Ready",
  2: "Online",
  3: "Foreign",
  4: "Offline",
  5: "Blocked",
  6: "Failed",
  7: "Degraded",
  8: "NonRAID",
  9: "Missing",
};
const RAID_TYPES = {
  1: "None",
  2: "RAID0",
  4: "RAID1",
  64: "RAID5",
  128: "RAID6",
  2048: "RAID10",
  8192: "RAID50",
  16384: "RAID60",
};
const PROTOCOLS = { 3: "FC", 4: "USB", 5: "SATA", 6: "SAS", 7: "PCIe", 8: "NVMe" };
const MEDIA_TYPES = { 0: "HDD", 1: "SSD" };
const HOT_SPARES = { 0: "None", 1: "Dedicated", 2: "Global" };

/** What drives and volumes have in common. The rules judge a RaidStatus of Degraded or Failed. */
function raidMember(instance: Instance, oemType: string): Resource {
  const raidStatus = instance.coded("RaidStatus", RAID_STATES);
  const isUnusable = ["Foreign", "Offline", "Blocked", "Missing"].includes(raidStatus ?? "");
  const operation = instance.text("OperationName");
  return {
    CapacityBytes: instance.number("SizeInBytes"),
    BlockSizeBytes: instance.number("BlockSizeInBytes"),
    Operations: /^(none|not applicable)?$/i.test(operation)
      ? []
      : [{ OperationName: operation, PercentageComplete: instance.number("OperationPercentComplete") }],
    Status: status(
      // A volume that is offline has lost more members than it can bear.
      raidStatus === "Offline" && instance.className === "virtualdiskview" ? "Critical" : instance.health(),
      raidStatus === "Offline" ? "UnavailableOffline" : "Enabled",
      isUnusable && instance.health() ? [`RaidStatus is ${raidStatus}`] : [],
    ),
    Oem: { Dell: { [oemType]: { RaidStatus: raidStatus } } },
  };
}

function predictsFailure(drive: Instance): boolean | undefined {
  const worded = /^(yes|no)$/i.exec(drive.shown("FailurePredicted"))?.[0].toLowerCase();
  return drive.coded("PredictiveFailureState", { 0: false, 1: true }) ?? (worded ? worded === "yes" : undefined);
}

function driveOf(server: Server, drive: Instance): Resource {
  const isPcie = drive.className === "pciessdview";
  // 255 stands for a drive that does not tell.
  const lifeLeft = drive.number("RemainingRatedWriteEndurance") ?? 255;
  return {
    ...madeBy(drive),
    ...raidMember(drive, "DellPhysicalDisk"),
    Revision: drive.text("Revision"),
    MediaType: isPcie ? "SSD" : drive.coded("MediaType", MEDIA_TYPES),
    Protocol: /^nvme/i.test(drive.text("DeviceProtocol"))
      ? "NVMe"
      : isPcie
        ? "PCIe"
        : drive.coded("BusProtocol", PROTOCOLS),
    HotspareType: drive.coded("HotSpareStatus", HOT_SPARES),
    FailurePredicted: predictsFailure(drive),
    PredictedMediaLifeLeftPercent: lifeLeft <= 100 ? lifeLeft : undefined,
    Links: { PCIeFunctions: server.functionsOf([drive]) },
  };
}

function controllerOf(server: Server, controller: Instance): Resource {
  return {
    Manufacturer: controller.text("DeviceCardManufacturer"),
    Model: controller.text("ProductName"),
    SerialNumber: controller.text("SerialNumber"),
    FirmwareVersion: controller.text("ControllerFirmwareVersion"),
    CacheSummary: { TotalCacheSizeMiB: controller.number("CacheSizeInMB") },
    Status: status(controller.health()),
    Links: { PCIeFunctions: server.functionsOf([controller]) },
  };
}

function addEnclosures(server: Server, enclosures: readonly Instance[], drives: readonly Instance[]): void {
  const paths = new Map<string, string>();
  for (const enclosure of enclosures) {
    const path = server.add(ROOT, "Chassis", "Chassis", enclosure, {
      ChassisType: "StorageEnclosure",
      Model: enclosure.text("ProductName"),
      SKU: enclosure.text("ServiceTag"),
      Status: status(enclosure.health() ?? enclosure.health("RollupStatus")),
    });
    paths.set(enclosure.fqdd, path);
  }
  const held = groupBy(drives, ({ fqdd }) => fqdd.slice(fqdd.indexOf(":") + 1));
  for (const [fqdd, path] of paths)
    server.tree.set(path, {
      Links: { ContainedBy: link(CHASSIS), Drives: server.linksTo(held.get(fqdd)?.map((drive) => drive.fqdd) ?? []) },
    });
}

export function addStorage(server: Server, controllers: readonly Instance[], enclosures: readonly Instance[]): void {
  const storages = new Map<string, string>();
  function storageOf({ fqdd }: Instance): string {
    const id = fqdd.slice(fqdd.lastIndexOf(":") + 1);
    const path = storages.get(id) ?? server.tree.add(SYSTEM, "Storage", "Storage", id, { Name: id });
    storages.set(id, path);
    return path;
  }
  for (const controller of controllers) {
    const storage = storageOf(controller);
    server.tree.set(storage, { Name: controller.name, Status: { HealthRollup: controller.health("RollupStatus") } });
    server.add(storage, "Controllers", "StorageController", controller, controllerOf(server, controller));
  }
  for (const battery of server.take("ControllerBatteryView"))
    server.tree.set(storageOf(battery), {
      Oem: {
        Dell: { DellControllerBattery: { Id: battery.fqdd, Name: battery.name, PrimaryStatus: battery.healthWord() } },
      },
    });
  // An NVMe drive behind a controller may be in both classes.
  const drives = [
    ...new Map(server.take("PCIeSSDView", "PhysicalDiskView").map((drive) => [drive.fqdd, drive])).values(),
  ];
  for (const drive of drives) server.add(storageOf(drive), "Drives", "Drive", drive, driveOf(server, drive));
  for (const volume of server.take("VirtualDiskView"))
    server.add(storageOf(volume), "Volumes", "Volume", volume, {
      ...raidMember(volume, "DellVirtualDisk"),
      Name: volume.text("Name") || volume.name,
      RAIDType: volume.coded("RAIDTypes", RAID_TYPES),
      Links: { Drives: server.linksTo(volume.list("PhysicalDiskIDs")) },
    });
  addEnclosures(server, enclosures, drives);
}
