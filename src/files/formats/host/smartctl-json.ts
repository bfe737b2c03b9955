/** Reads `smartctl --json`: one drive, a list of them, or the outputs of several runs one after another. */
import { dig, list, number, text } from "../../../snapshot/json.ts";
import type { Steps } from "../../../snapshot/pace.ts";
import { stated } from "./lines.ts";
import { type AtaAttribute, type ErrorCounts, NVME_LOG, type Smart } from "./smart.ts";

export function isSmartctlJson(head: string): boolean {
  return /^\s*[[{]/.test(head) && /"(?:smartctl|smart_status)"\s{0,9}:\s{0,9}\{/.test(head);
}

function attributeOf(row: unknown): AtaAttribute {
  return {
    id: number(row, "id") ?? 0,
    name: text(row, "name"),
    value: number(row, "value"),
    // The number packs several counters into 48 bits. The string starts with the one that is meant.
    raw: Number(/^\d{1,20}/.exec(text(row, "raw", "string"))?.[0] ?? number(row, "raw", "value")),
    isFailing: text(row, "when_failed") === "now" && dig(row, "flags", "prefailure") === true,
  };
}

function errorCounts(log: unknown): ErrorCounts {
  return { corrected: number(log, "total_errors_corrected"), uncorrected: number(log, "total_uncorrected_errors") };
}

function protocolOf(report: unknown): Smart["protocol"] {
  const protocol = text(report, "device", "protocol");
  if (protocol === "NVMe") return protocol;
  if (protocol === "ATA") return "SATA";
  return text(report, "scsi_transport_protocol", "name").startsWith("SAS") ? "SAS" : "";
}

function smartOf(report: unknown): Smart {
  const first = (...names: string[]): string => stated(names.map((name) => text(report, name)).find(Boolean));
  const [nvme, passed] = [dig(report, "nvme_smart_health_information_log"), dig(report, "smart_status", "passed")];
  const endurance = list(report, "ata_device_statistics", "pages")
    .flatMap((page) => list(page, "table"))
    .find((row) => text(row, "name") === "Percentage Used Endurance Indicator");
  return {
    device: text(report, "device", "info_name").replace(/ \[SAT\]$/, "") || text(report, "device", "name"),
    protocol: protocolOf(report),
    manufacturer: first("scsi_vendor", "vendor"),
    model: first("scsi_product", "product", "model_name"),
    serial: first("serial_number"),
    firmware: first("firmware_version", "scsi_revision", "revision"),
    bytes: number(report, "nvme_total_capacity") || number(report, "user_capacity", "bytes"),
    rpm: number(report, "rotation_rate"),
    passed: typeof passed === "boolean" ? passed : undefined,
    reason: text(report, "smart_status", "scsi", "ie_string"),
    celsius: number(report, "temperature", "current"),
    hours: number(report, "power_on_time", "hours"),
    percentUsed: number(report, "scsi_percentage_used_endurance_indicator") ?? number(endurance, "value"),
    attributes: list(report, "ata_smart_attributes", "table").map(attributeOf),
    grownDefects: number(report, "scsi_grown_defect_list"),
    reads: errorCounts(dig(report, "scsi_error_counter_log", "read")),
    writes: errorCounts(dig(report, "scsi_error_counter_log", "write")),
    warningBits: number(nvme, "critical_warning"),
    nvme: Object.fromEntries(NVME_LOG.map(([redfish, name]) => [redfish, number(nvme, name)])),
  };
}

function parsed(json: string): unknown {
  try {
    return JSON.parse(json);
  } catch {
    return undefined;
  }
}

/** Each failed parse costs an exception, so a file of nothing but bad pieces is given up. */
const MAX_FAILURES = 100;

export function* readSmartctlJson(json: string): Steps<{ drives: Smart[]; isCut: boolean }> {
  const whole = parsed(json);
  const reports: unknown[] = whole === undefined ? [] : [whole].flat();
  let failures = 0;
  // In the outputs of several runs, only the brace that opens one of them starts a line.
  for (const piece of whole === undefined ? json.trim().split(/\n(?=\{)/) : []) {
    const report = parsed(piece);
    if (report !== undefined) reports.push(report);
    else if (++failures >= MAX_FAILURES) break;
    yield;
  }
  const drives: Smart[] = [];
  for (const report of reports) {
    if (dig(report, "device") ?? dig(report, "smart_status")) drives.push(smartOf(report));
    yield;
  }
  return { drives, isCut: failures > 0 };
}
