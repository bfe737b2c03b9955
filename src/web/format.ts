/** Numbers, times and names as people write them. What is not known gives "". */

const NUMBERS = new Intl.NumberFormat("en", { maximumFractionDigits: 2 });

export const naturally: (a: string, b: string) => number = new Intl.Collator("en", { numeric: true }).compare;

export function amount(value: number | null, unit = ""): string {
  return value === null ? "" : `${NUMBERS.format(value)} ${unit}`.trim();
}

export function count(value: number, noun: string): string {
  return amount(value, value === 1 ? noun : `${noun}s`);
}

export function watts(value: number | null): string {
  return amount(value && Math.round(value), "W");
}

export function memorySize(bytes: number | null): string {
  return amount(bytes && bytes / 2 ** 30, "GiB");
}

export function diskSize(bytes: number | null): string {
  if (bytes === null) return "";
  return bytes < 1e12 ? amount(Math.round(bytes / 1e9), "GB") : amount(bytes / 1e12, "TB");
}

const SPANS = [
  [86_400, "d"],
  [3600, "h"],
  [60, "min"],
] as const;

export function ago(seconds: number | null): string {
  if (seconds === null) return "";
  const [length, unit] = SPANS.find(([span]) => seconds >= 2 * span) ?? [1, "s"];
  return `${Math.floor(seconds / length)} ${unit} ago`;
}

/** UTC, as in the exporter's log and its file names. */
export function time(iso: string | null): string {
  return iso ? `${iso.slice(0, 10)} ${iso.slice(11, 19)} UTC` : "";
}

function capitalized(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** A failure's message is written to follow a target's name in the log. */
export function sentence(text: string): string {
  return capitalized(text).replace(/[^.]$/, "$&.");
}

const KINDS: Readonly<Record<string, string>> = { gpu: "GPU", pdu: "PDU", pcie_device: "PCIe device", manager: "BMC" };

export function kindName(kind: string): string {
  return KINDS[kind] ?? capitalized(kind.replaceAll("_", " "));
}

export function joined(...texts: readonly (string | false)[]): string {
  return texts.filter(Boolean).join(" · ");
}

/** A test for text that holds every word of the query, in any letter case. */
export function matcher(query: string): (text: string) => boolean {
  const words = query.toLowerCase().split(/\s+/);
  return (text: string): boolean => {
    const folded = text.toLowerCase();
    return words.every((word) => folded.includes(word));
  };
}
