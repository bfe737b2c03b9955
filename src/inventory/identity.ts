/** The facts that every kind of device has. */
import { text } from "../snapshot/json.ts";
import { type FittedPart, firstNumber, firstText, valuesAt } from "./machine.ts";
import type { Device } from "./types.ts";

type Described = Pick<FittedPart, "sightings" | "subjects">;

const NAMED_BY_SLOT = new Set(["processor", "memory", "power_supply"]);

/** "Slot 2", from a location that has a number and no label. */
function numberedSlot({ subjects }: FittedPart): string {
  const locations = valuesAt(
    subjects,
    "PhysicalLocation/PartLocation",
    "Location/PartLocation",
    "Slot/Location/PartLocation",
  );
  const location = locations.find((one) => firstNumber([one], "LocationOrdinalValue") !== null);
  return location ? `${firstText([location], "LocationType") || "Slot"} ${text(location, "LocationOrdinalValue")}` : "";
}

export function slotOf(part: FittedPart): string {
  const labelled = part.sightings.find(({ view }) => view.where !== "")?.view.where;
  const isNameASlot = NAMED_BY_SLOT.has(part.kind) || (part.kind === "drive" && /bay|slot/i.test(part.name));
  return labelled ?? (isNameASlot ? part.name : numberedSlot(part));
}

export function serialOf({ sightings }: Described): string {
  return sightings.find(({ view }) => view.serial !== "")?.view.serial ?? "";
}

export function uuidOf({ sightings }: Described): string {
  return sightings.find(({ view }) => view.uuid !== "")?.view.uuid ?? "";
}

export function modelOf({ subjects }: Described): string {
  return firstText(subjects, "Model", "FPGA/Model");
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
    manufacturer: firstText(part.subjects, "Manufacturer"),
    model: modelOf(part),
    serial: serialOf(part),
    part_number: firstText(part.subjects, "PartNumber"),
  };
}
