/** Where a device sits on the PCI bus. */
import type { TextFact } from "../../rules/fact-names.ts";
import { type Resource, text } from "../../snapshot/json.ts";

const WRITTEN = /^(?:([0-9a-f]+):)?([0-9a-f]+):([0-9a-f]+)(?:\.([0-9a-f]+))?$/i;
const LARGEST = [0xffff, 0xff, 0x1f, 7];
const DIGITS = [4, 2, 2, 1];

/** Segment, bus, device and function. None if no address is stated. */
function numbersOf(subject: Resource, fact: (name: TextFact) => string): number[] {
  if (text(subject, "BusNumber"))
    return ["Segment", "Bus", "Device", "Function"].map((part) => Number(text(subject, `${part}Number`)));
  const hexadecimal = fact("pci_address");
  const written = WRITTEN.exec(hexadecimal || fact("pci_address_decimal"))?.slice(1) ?? [];
  return written.map((digits = "0") => Number(hexadecimal ? `0x${digits}` : digits));
}

/** The address as lspci writes it, or "". All zeros is what a BMC that does not know writes. */
export function pciAddressOf(subject: Resource, fact: (name: TextFact) => string): string {
  const values = numbersOf(subject, fact);
  const fits = values.every((value, at) => Number.isInteger(value) && value >= 0 && value <= (LARGEST[at] ?? 0));
  if (!fits || values.every((value) => value === 0)) return "";
  const [segment, bus, device, func] = values.map((value, at) => value.toString(16).padStart(DIGITS[at] ?? 0, "0"));
  return `${segment}:${bus}:${device}.${func}`;
}
