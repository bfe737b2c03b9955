/** Reads the text of `lspci`, with any of -n, -nn, -D, -k, -v to -vvv and -x. */
import type { Steps } from "../../../snapshot/pace.ts";
import { eachLine, fieldOf, indentOf, pciAddress } from "./lines.ts";

export interface Link {
  readonly generation: number | undefined;
  readonly lanes: number | undefined;
}

/** A property is there only if the listing states it, so that a short listing can be laid over a long one. */
export interface PciFunction {
  address: string;
  /** Class and subclass, as four hexadecimal digits. */
  classCode?: string;
  vendorId?: string;
  deviceId?: string;
  /** The vendor's name and the device's. */
  description?: string;
  revision?: string;
  slot?: string;
  driver?: string;
  serial?: string;
  partNumber?: string;
  capable?: Link;
  current?: Link;
  /** For a bridge, the bus behind it, such as "0000:3b". */
  leadsTo?: string;
  /** Its configuration space reads as all ones. */
  isUnreadable?: true;
}

export const LSPCI: RegExp =
  /^(?:[\da-f]{4,8}:)?[\da-f]{2}:[01][\da-f]\.[0-7] (?:[\da-f]{4}: [\da-f]{4}:[\da-f]{4}|[A-Z3][^:\n]{2,60}: \w)/m;

/** For listings without numbers. The classes that are not here are of no interest. */
const CLASSES: readonly (readonly [RegExp, string])[] = [
  [/^Non-Volatile memory/i, "0108"],
  [/^RAID bus/i, "0104"],
  [/^SATA/i, "0106"],
  [/^Serial Attached SCSI/i, "0107"],
  [/storage controller|^IDE interface/i, "0180"],
  [/^Ethernet/i, "0200"],
  [/^(Infiniband|Network|Fabric) controller/i, "0280"],
  [/^VGA compatible controller/i, "0300"],
  [/^3D controller/i, "0302"],
  [/^Display controller/i, "0380"],
  [/^Multimedia video/i, "0400"],
  [/^Bridge$/i, "0680"],
  [/ bridge$/i, "0604"],
  [/^Co-processor/i, "0b40"],
  [/^Fibre Channel/i, "0c04"],
  [/^Processing accelerators/i, "1200"],
];

const GENERATIONS = ["2.5", "5", "8", "16", "32", "64", "128"];

function linkOf(value: string): Link {
  return {
    generation: GENERATIONS.indexOf(/Speed ([\d.]{1,4})GT/.exec(value)?.[1] ?? "") + 1 || undefined,
    lanes: Number(/Width x(\d\d?)\b/.exec(value)?.[1]) || undefined,
  };
}

function headerOf(line: string): PciFunction | undefined {
  const [, written, className = "", rest = ""] = /^([\da-f:]{5,14}\.[0-7]) ([^:]{2,80}): (.+)$/.exec(line) ?? [];
  const address = pciAddress(written);
  if (!address) return undefined;
  const classCode = /(?:^|\[|^Class )([\da-f]{4})\]?$/.exec(className)?.[1];
  const [, vendorId, deviceId] = /(?:^|\[|^Device )([\da-f]{4}):([\da-f]{4})\b/.exec(rest) ?? [];
  const found = {
    classCode: classCode ?? CLASSES.find(([pattern]) => pattern.test(className))?.[1],
    vendorId,
    deviceId,
    description: rest.split(/(?:^| \[)[\da-f]{4}:[\da-f]{4}| \((?:rev|prog-if) /, 1)[0],
    revision: /\(rev ([\da-f]{2})\)/.exec(rest)?.[1],
  };
  return { ...Object.fromEntries(Object.entries(found).filter(([, value]) => value)), address };
}

function readDetail(device: PciFunction, line: string): void {
  if (line.includes("Unknown header type 7f")) device.isUnreadable = true;
  const [name, value = ""] = fieldOf(line) ?? [];
  if (name === "LnkCap") device.capable ??= linkOf(value);
  else if (name === "LnkSta") device.current ??= linkOf(value);
  else if (name === "Physical Slot") device.slot = value;
  else if (name === "Kernel driver in use") device.driver = value;
  else if (name === "[SN] Serial number") device.serial = value;
  else if (name === "[PN] Part number") device.partNumber = value;
  else if (name === "Bus") {
    const bus = /secondary=(?!00)([\da-f]{2})/.exec(value)?.[1];
    if (bus) device.leadsTo = device.address.slice(0, -7) + bus;
  }
}

export function* readLspci(text: string): Steps<PciFunction[]> {
  const functions: PciFunction[] = [];
  let open: PciFunction | undefined;
  yield* eachLine(text, (line) => {
    if (indentOf(line) > 0) return open && readDetail(open, line);
    open = headerOf(line);
    if (open) functions.push(open);
  });
  return functions;
}
