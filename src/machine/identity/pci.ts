/** Where a device sits on the PCI bus. */
import { dig, type Resource, text } from "../../snapshot/json.ts";
import { lastSegment } from "../../snapshot/paths.ts";

type Numbers = readonly (string | undefined)[];

const WRITTEN = /(?:^|\s)(?:([0-9a-f]{4}):)?([0-9a-f]{2}):([0-9a-f]{2})(?:\.|:0)([0-7])$/i;
const AMI_ID = /^([0-9A-F]{2})_([0-9A-F]{2})_([0-9A-F]{2})$/;
const DELL_ID = /^(\d{1,3})-(\d{1,2})$/;

function hex(digits: Numbers): Numbers {
  return digits.map((part) => part && `0x${part}`);
}

/** Segment, bus, device and function, each as text that `Number` reads. */
function numbersOf(place: string, type: string, subject: Resource): Numbers {
  if (text(subject, "BusNumber"))
    return ["Segment", "Bus", "Device", "Function"].map((part) => text(subject, `${part}Number`));
  const ssd = dig(subject, "Oem", "Dell", "DellPCIeSSD");
  if (ssd) return hex(["0", text(ssd, "Bus"), text(ssd, "Device"), text(ssd, "Function")]);
  // Lenovo ends a function's name with its address.
  const written = WRITTEN.exec(text(subject, "BDF") || (type === "PCIeFunction" ? text(subject, "Name") : ""));
  if (written) return hex(written.slice(1));
  if (type !== "PCIeDevice") return [];
  const id = lastSegment(place);
  if (place.includes("/System.Embedded.")) return ["0", ...(DELL_ID.exec(id)?.slice(1) ?? [])];
  return hex(AMI_ID.exec(id)?.slice(1) ?? []);
}

/** The address as lspci writes it, or "". All zeros is what a BMC that does not know writes. */
export function bdfOf(place: string, type: string, subject: Resource): string {
  const numbers = numbersOf(place, type, subject);
  if (!numbers[1]) return "";
  const values = [0, 1, 2, 3].map((at) => Number(numbers[at] || 0));
  const fits = [0xffff, 0xff, 0x1f, 7].every((most, at) => {
    const value = values[at] as number;
    return Number.isInteger(value) && value >= 0 && value <= most;
  });
  if (!fits || values.every((value) => value === 0)) return "";
  const [segment, bus, device, func] = [4, 2, 2, 1].map((width, at) => values[at]?.toString(16).padStart(width, "0"));
  return `${segment}:${bus}:${device}.${func}`;
}

/** Dell's name for a card, such as "NIC.Embedded.1". Only that ties a LOM or an accelerator to its PCIe function. */
export function dellCardOf(place: string, type: string, subject: Resource): string {
  const id = type === "PCIeFunction" ? text(subject, "Oem", "Dell", "DellPCIeFunction", "Id") : lastSegment(place);
  return /^(NIC|ProcAccelerator)\.\w+\.\d+/.exec(id)?.[0] ?? "";
}
