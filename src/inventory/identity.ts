/** The facts that every kind of device has. */
import { text } from "../snapshot/json.ts";
import { type FittedPart, firstNumber, firstText, valuesAt } from "./machine.ts";
import type { Device } from "./types.ts";

type Described = Pick<FittedPart, "sightings" | "subjects">;

const NAMED_BY_SLOT = new Set(["processor", "memory", "power_supply"]);

/** The label of a PCIe slot, or "Slot 2" from a location that has only a number. */
function pcieSlot({ subjects, slots }: FittedPart): string {
  const locations = valuesAt([...subjects, ...slots], "PhysicalLocation/PartLocation", "Location/PartLocation");
  const numbered = locations.find((one) => firstNumber([one], "LocationOrdinalValue") !== null);
  const number = text(numbered, "LocationOrdinalValue") || firstText(subjects, "Oem/Supermicro/GPUSlot");
  const label = firstText(slots, "Location/PartLocation/ServiceLabel");
  return /\D/.test(label) ? label : number && `${firstText([numbered], "LocationType") || "Slot"} ${number}`;
}

export function slotOf(part: FittedPart): string {
  const labelled = part.sightings.find(({ view }) => view.where !== "")?.view.where;
  const isNameASlot = NAMED_BY_SLOT.has(part.kind) || (part.kind === "drive" && /bay|slot/i.test(part.name));
  return labelled ?? (isNameASlot ? part.name : pcieSlot(part));
}

export function serialOf({ sightings }: Described): string {
  return sightings.find(({ view }) => view.serial !== "")?.view.serial ?? "";
}

export function uuidOf({ sightings }: Described): string {
  return sightings.find(({ view }) => view.uuid !== "")?.view.uuid ?? "";
}

export function modelOf({ subjects }: Described): string {
  // AMI has a CPU's brand string where its family should be.
  const family = firstText(subjects, "ProcessorId/EffectiveFamily");
  return firstText(subjects, "Model", "FPGA/Model") || (family.includes(" ") ? family : "");
}

export function ownFirmwareOf({ subjects }: FittedPart): string {
  return firstText(
    subjects,
    "FirmwareVersion",
    "Revision",
    "FirmwareVersion/Current/VersionString",
    "Firmware/Current/VersionString",
    "Controllers/0/FirmwarePackageVersion",
  );
}

export function makeOf(part: Described): Pick<Device, "manufacturer" | "model" | "serial" | "part_number"> {
  return {
    manufacturer: firstText(part.subjects, "Manufacturer", "Oem/Supermicro/GPUVendor"),
    model: modelOf(part),
    serial: serialOf(part),
    part_number: firstText(part.subjects, "PartNumber"),
  };
}
