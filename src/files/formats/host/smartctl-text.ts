/** Reads the text of `smartctl -a` or `-x` for ATA, SCSI and NVMe drives. One text may hold many drives. */
import type { Steps } from "../../../snapshot/pace.ts";
import { eachLine, fieldOf, leadingNumber, stated } from "./lines.ts";
import { type AtaAttribute, type ErrorCounts, NVME_LOG, type Smart } from "./smart.ts";

export const SMARTCTL_TEXT: RegExp =
  /^smartctl (?:version |pre-)?\d|^=== START OF (?:INFORMATION|READ SMART DATA) SECTION/im;

interface Report {
  /** By name in lower case. The first of a name counts. */
  readonly fields: Map<string, string>;
  readonly attributes: AtaAttribute[];
}

const MAX_ATTRIBUTES = 256;
const ENDURANCE = "percentage used endurance indicator";

/** A row of -a has the flags as a number, with a type and an update column. A row of -x has them as letters. */
function attributeOf(line: string): AtaAttribute | undefined {
  if (!/^ {0,2}\d{1,3} [A-Za-z]/.test(line)) return undefined;
  const [id, name = "", flags = "", value, , , ...rest] = line.trim().split(/\s+/);
  const isLong = /^0x[\da-f]{4}$/.test(flags);
  if (!isLong && !/^[P-][O-][S-][R-][C-][K-]\+?$/.test(flags)) return undefined;
  const [failed = "", raw = ""] = isLong ? rest.slice(2) : rest;
  const isPrefail = isLong ? rest[0] === "Pre-fail" : flags.startsWith("P");
  return {
    id: Number(id),
    name,
    value: leadingNumber(value),
    raw: leadingNumber(raw),
    isFailing: isPrefail && failed.endsWith("NOW"),
  };
}

/** The locale chooses what parts the thousands: a comma, a dot, an apostrophe or a space. */
function wholeNumber(value = ""): number | undefined {
  return leadingNumber(value.replace(/(?<=\d)[^\w[:]{1,3}(?=\d{3})/g, ""));
}

function errorCounts(row = ""): ErrorCounts {
  const columns = row.split(/\s+/);
  return { corrected: leadingNumber(columns[3]), uncorrected: leadingNumber(columns[6]) };
}

function protocolOf({ fields, attributes }: Report): Smart["protocol"] {
  if (fields.has("model number") || fields.has("critical warning")) return "NVMe";
  if (fields.has("device model") || attributes.length > 0) return "SATA";
  return fields.get("transport protocol")?.startsWith("SAS") ? "SAS" : "";
}

function smartOf(report: Report): Smart {
  const first = (...names: string[]): string => names.map((name) => report.fields.get(name)).find(Boolean) ?? "";
  const [verdict, scsiVerdict] = [
    first("smart overall-health self-assessment test result"),
    first("smart health status"),
  ];
  const passed = /^(PASSED|FAILED)/.test(verdict) ? verdict.startsWith("PASSED") : undefined;
  const rotation = first("rotation rate");
  const warning = first("critical warning");
  return {
    device: "",
    protocol: protocolOf(report),
    manufacturer: stated(first("vendor")),
    model: stated(first("device model", "model number", "product")),
    serial: stated(first("serial number")),
    firmware: stated(first("firmware version", "revision")),
    bytes: wholeNumber(first("user capacity", "total nvm capacity", "namespace 1 size/capacity", "namespace 1 size")),
    rpm: rotation.startsWith("Solid") ? 0 : leadingNumber(rotation),
    passed: /^OK|\]$/.test(scsiVerdict) ? scsiVerdict.startsWith("OK") : passed,
    reason: scsiVerdict.startsWith("OK") ? "" : (scsiVerdict.split(" [", 1)[0] ?? ""),
    celsius: leadingNumber(first("temperature", "current drive temperature", "current temperature")),
    hours: leadingNumber(first("accumulated power on time, hours").replace("minutes ", "") || first("hours")),
    percentUsed: leadingNumber(first(ENDURANCE)),
    attributes: report.attributes,
    grownDefects: leadingNumber(first("elements in grown defect list")),
    reads: errorCounts(first("read")),
    writes: errorCounts(first("write")),
    warningBits: /^0x[\da-f]{2}$/i.test(warning) ? Number(warning) : undefined,
    nvme: Object.fromEntries(NVME_LOG.map(([redfish, , name]) => [redfish, wholeNumber(first(name))])),
  };
}

function fieldIn(line: string): [string, string] | undefined {
  // A row of the ATA device statistics: page, offset, size, value, flags and name.
  if (line.startsWith("0x07") && line.toLowerCase().endsWith(ENDURANCE)) return [ENDURANCE, line.split(/\s+/)[3] ?? ""];
  const hours = /^ {0,4}number of hours powered up = (\d+)/.exec(line)?.[1];
  return hours ? ["hours", hours] : fieldOf(line);
}

export function* readSmartctlText(text: string): Steps<Smart[]> {
  const drives: Smart[] = [];
  let open: Report | undefined;
  const close = (): void => {
    if (open && (open.fields.size > 0 || open.attributes.length > 0)) drives.push(smartOf(open));
  };
  yield* eachLine(text, (line) => {
    const isStart = /^smartctl (?:version |pre-)?\d|^=== START OF INFORMATION/.test(line);
    if (isStart || (!open && line.startsWith("=== START OF"))) {
      close();
      open = { fields: new Map(), attributes: [] };
    }
    if (!open || isStart) return;
    const attribute = attributeOf(line);
    if (attribute && open.attributes.length < MAX_ATTRIBUTES) open.attributes.push(attribute);
    const [written, value = ""] = (!attribute && fieldIn(line)) || [];
    const name = written?.toLowerCase().replace(/\s+/g, " ");
    if (name && !open.fields.has(name)) open.fields.set(name, value);
  });
  close();
  return drives;
}

/** Stands for a drive of which smartctl could tell nothing. */
export const NO_SMART: Smart = smartOf({ fields: new Map(), attributes: [] });
