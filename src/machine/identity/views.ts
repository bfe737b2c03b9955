/** One place where a service describes a part, reduced to what tells the part's identity. */
import type { TextFact } from "../../rules/fact-names.ts";
import { dig, number, type Resource, text } from "../../snapshot/json.ts";
import { linkOf } from "../../snapshot/links.ts";
import { intern, MAX_FACT_LENGTH, short } from "../../snapshot/memo.ts";
import { lastSegment, parentOf } from "../../snapshot/paths.ts";
import { realSerial, realText } from "../../snapshot/placeholders.ts";
import type { Description } from "./descriptions.ts";
import { type IdentityKey, identityKeysOf } from "./identity-keys.ts";
import { isGpuFunction } from "./kinds.ts";
import { nameOf, whereOf } from "./names.ts";
import { pciAddressOf } from "./pci.ts";

/** It holds all that identity needs, so that the document can stay packed. */
export interface View extends Omit<Description, "subject" | "name"> {
  readonly id: string;
  /** "" if the service gives only a generic one, such as "Processor". */
  readonly name: string;
  /** The slot or bay, where the name does not already tell it. */
  readonly where: string;
  readonly serial: string;
  readonly uuid: string;
  /** Its State is Absent, or a rule marks it as empty. */
  readonly absent: boolean;
  /** It has a serial number, a size or a reading, which an empty slot would lack. */
  readonly hasEvidence: boolean;
  /** It has neither those nor a model, is not in bad health, and is disabled, called empty or has a size of 0. */
  readonly looksEmpty: boolean;
  /** A drive that is only an image which the BMC can mount. */
  readonly isVirtual: boolean;
  /** An entry of a vendor's list of devices that a rule marks as a GPU. */
  readonly isGpu: boolean;
  /** It is from a document that the rules exclude, which only another tool's capture holds. */
  readonly isExcluded?: true;
  /** A system that boots, or a processor that is a CPU. */
  readonly isPrimary: boolean;
  readonly pciAddress: string;
  /** For a chassis, the one that contains it. For a GPU's PCIe function, its device. For a network interface, its adapter. */
  readonly within: string;
  readonly keys: readonly IdentityKey[];
}

const SIZES = ["CapacityMiB", "CapacityBytes", "TotalCores", "PowerCapacityWatts"];
const MEASURES = [...SIZES, "Reading", "ReadingCelsius", "ReadingVolts", "PowerInputWatts"];
const SWITCHED_OFF = /^(disabled|(standby|unavailable)?offline|standbyspare)$/;
/** A "virtual disk" or "virtual drive" is not among these, since that is a RAID volume. */
const VIRTUAL = /(\b|_)virtual[ _]?(cd|dvd|hd|fd|floppy|media|optical)|\b(kvm|vkvm|cimc)-mapped\b/i;

function stateOf(subject: Resource): string {
  return (text(subject, "Status", "State") || text(subject, "Status") || text(subject, "DetectorState")).toLowerCase();
}

/** Not every service calls an empty slot Absent. A dead part may tell as little, so a bad health keeps it. */
function looksEmpty(subject: Resource, state: string): boolean {
  const isCalledEmpty = /^(empty|not (present|installed))\b/i.test(text(subject, "Name"));
  if (!isCalledEmpty && !SWITCHED_OFF.test(state) && !SIZES.some((key) => number(subject, key) === 0)) return false;
  if (realText(text(subject, "Model")) || realText(text(subject, "PartNumber"))) return false;
  return !/^(warning|critical)$/i.test(text(subject, "Status", "Health") || text(subject, "Status"));
}

function isPrimary({ kind, subject }: Description, fact: (name: TextFact) => string): boolean {
  if (kind === "system") return fact("is_host") !== "";
  return kind === "processor" && !/^(fpga|dsp|accelerator|oem)$/i.test(text(subject, "ProcessorType"));
}

function withinOf(place: string, type: string, subject: Resource): string {
  if (type === "Chassis") return linkOf(dig(subject, "Links", "ContainedBy")) ?? "";
  if (type === "NetworkInterface") return linkOf(dig(subject, "Links", "NetworkAdapter")) ?? "";
  if (type !== "PCIeFunction" || !isGpuFunction(subject)) return "";
  return linkOf(dig(subject, "Links", "PCIeDevice")) ?? parentOf(parentOf(place));
}

/** For what no two machines share. */
function unique(value: string): string {
  return value.length > MAX_FACT_LENGTH ? short(value) : value;
}

/** `fact` gives what the rules have found in the same description. */
export function viewOf(
  description: Description,
  fact: (name: TextFact) => string,
  genericWords: ReadonlySet<string>,
): View {
  const { place, kind, rank, repeats, type, unit, subject, name } = description;
  const serial = unique(realSerial(text(subject, "SerialNumber")) || realSerial(fact("serial")));
  const where = whereOf(subject, fact("slot"));
  const pciAddress = intern(pciAddressOf(subject, fact));
  const state = stateOf(subject);
  const hasEvidence = serial !== "" || MEASURES.some((key) => number(subject, key));
  const sources = {
    place,
    kind,
    type,
    unit,
    subject,
    where,
    pciAddress,
    busId: fact("bus_id"),
    deviceName: fact("device_name"),
  };
  return {
    place: intern(place),
    kind,
    rank,
    repeats,
    type: short(type),
    id: short(lastSegment(place)),
    name: short(name || nameOf(kind, subject, where, fact("name"), genericWords)),
    where: short(where),
    serial,
    uuid: unique(realSerial(text(subject, "UUID")).toLowerCase()),
    absent: state === "absent" || fact("is_empty") !== "",
    hasEvidence,
    // A DIMM that has been mapped out has a size of 0, and only a vendor's word tells that it is there.
    looksEmpty: !hasEvidence && fact("condition") === "" && looksEmpty(subject, state),
    isVirtual: kind === "drive" && VIRTUAL.test(`${text(subject, "Model")} ${text(subject, "Name")}`),
    isGpu: fact("is_gpu") !== "",
    isPrimary: isPrimary(description, fact),
    pciAddress,
    unit: short(unit),
    within: withinOf(place, type, subject),
    keys: identityKeysOf(sources),
  };
}
