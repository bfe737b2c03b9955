/** The commands that ipmitool is given, and readers for the plain forms that it prints. */

/** The file that `sdr dump` writes. The client's output holds it as hexadecimal, one record a line. */
export const RECORDS_FILE = "records";

/** All of them only read. Each is also the key of its output in a raw package. */
export const COMMANDS = {
  controller: "mc info",
  records: `sdr dump ${RECORDS_FILE}`,
  thresholds: "sensor list",
  frus: "fru print",
  chassis: "chassis status",
  readings: "sdr elist",
  log: "sel elist",
  // Raw, because `dcmi power reading` crashes in a script, and a raw command's error tells a refusal from silence.
  power: "raw 0x2c 0x02 0xdc 0x01 0x00 0x00",
  recordsInfo: "raw 0x0a 0x20",
  logInfo: "raw 0x0a 0x40",
  alive: "raw 0x06 0x01",
} as const;

/** Longer lines come only from a damaged or forged package. */
const MAX_LINE_LENGTH = 1000;

export function linesOf(printed = ""): string[] {
  return printed.split("\n").filter((line) => line.trim() !== "" && line.length <= MAX_LINE_LENGTH);
}

export function plain(text = ""): string {
  return text.replace(/\p{Cc}/gu, " ").trim();
}

/** Lines of "Name : value". Of a repeated name, the first counts. */
export function fieldsOf(printed?: string): Map<string, string> {
  const fields = new Map<string, string>();
  for (const line of linesOf(printed)) {
    const colon = line.indexOf(":");
    const name = plain(line.slice(0, colon));
    if (colon > 0 && !fields.has(name)) fields.set(name, plain(line.slice(colon + 1)));
  }
  return fields;
}

/** The reply to a `raw` command, without its completion code. Empty if there was none. */
export function bytesOf(printed = ""): Buffer {
  return Buffer.from(printed.replace(/\s/g, ""), "hex");
}

export function hexOf(bytes: Buffer): string {
  return bytes.toString("hex").replace(/../g, " $&");
}
