/** The values of `TelemetryService`'s metric reports, and the documents that they give again in full. It does no I/O. */
import { dig, isResource, list, number, type Resource, text } from "../../../snapshot/json.ts";
import { foldPath, pathOf } from "../../../snapshot/paths.ts";
import { parseTime } from "../../../snapshot/time.ts";

export interface ReportedValue {
  /** The path of its report. */
  readonly report: string;
  readonly text: string;
  /** In ms by the BMC's clock. NaN if the report does not say, or marks the value as old. */
  readonly time: number;
}

/** By the document's folded path, and then by the JSON pointer within it. */
export type ReportedValues = Map<string, Map<string, ReportedValue>>;

/** NVIDIA goes on reporting the last value of a sensor that has stopped answering, and marks it. */
function isMarkedStale(entry: unknown): boolean {
  const oem = dig(entry, "Oem");
  return isResource(oem) && Object.values(oem).some((section) => dig(section, "MetricValueStale") === true);
}

/** A report may hold a property's history, of which the latest value counts. A sensor's path alone means its reading. */
export function addValues(values: ReportedValues, path: string, report: Resource, origin: string): void {
  for (const entry of list(report, "MetricValues")) {
    const [link = "", fragment = "/Reading"] = text(entry, "MetricProperty").split("#");
    const document = pathOf(link, origin);
    if (!document) continue;
    const pointer = fragment.startsWith("/") ? fragment : `/${fragment}`;
    const time = isMarkedStale(entry) ? Number.NaN : parseTime(text(entry, "Timestamp") || text(report, "Timestamp"));
    const own = values.get(foldPath(document)) ?? new Map<string, ReportedValue>();
    values.set(foldPath(document), own);
    if (!(time < (own.get(pointer)?.time ?? -Infinity)))
      own.set(pointer, { report: path, text: text(entry, "MetricValue"), time });
  }
}

/** These say what a document or a reading is, and do not change. */
const NAMING = new Set(["Id", "Name", "Description", "Actions", "DataSourceUri", "DeviceName", "PhysicalContext"]);
/** Two reads of a moving value differ a little. Another unit, or a mean, differs more. */
const TOLERANCE = 0.1;

/** A report's values are all text, so the document's own value gives the type. */
function typedLike(old: unknown, written: string): unknown {
  if (typeof old === "number") return number(written);
  if (typeof old === "boolean") return /^(true|false)$/i.test(written) ? written.toLowerCase() === "true" : undefined;
  return typeof old === "string" && written !== "" ? written : undefined;
}

function isClose(a: unknown, b: unknown): boolean {
  if (typeof a !== "number" || typeof b !== "number") return a === b;
  return Math.abs(a - b) <= TOLERANCE * Math.max(Math.abs(a), Math.abs(b));
}

export interface Rebuilt {
  readonly resource: Resource;
  readonly used: readonly ReportedValue[];
  /** Whether every value is close to the one that the document had. */
  readonly agrees: boolean;
}

/**
 * The document with the reported values in place of its own. It is undefined unless the reports give every one of its
 * values and no other, so whatever a rule reads is as new as a plain read would make it. A list can grow, and a
 * `Status` can gain conditions, so a document with either is never rebuilt.
 */
export function rebuild(path: string, document: Resource, values: ReportedValues, origin: string): Rebuilt | undefined {
  const own = values.get(foldPath(path));
  const used: ReportedValue[] = [];
  let [isWhole, agrees, ownUsed] = [true, true, 0];

  function leaf(old: unknown, pointer: string, sensor: string | undefined): unknown {
    const direct = own?.get(pointer);
    const reported = direct ?? (sensor === undefined ? undefined : values.get(foldPath(sensor))?.get("/Reading"));
    const value = reported && typedLike(old, reported.text);
    if (direct) ownUsed++;
    if (reported) used.push(reported);
    isWhole &&= value !== undefined;
    agrees &&= isClose(old, value);
    return value;
  }

  function copy(holder: Resource, pointer: string): Resource {
    const sensor = pathOf(text(holder, "DataSourceUri"), origin);
    const entries = Object.entries(holder).map(([key, old]) => {
      if (key.includes("@") || NAMING.has(key)) return [key, old];
      const at = `${pointer}/${key}`;
      return [key, isResource(old) ? copy(old, at) : leaf(old, at, key === "Reading" ? sensor : undefined)];
    });
    return Object.fromEntries(entries);
  }

  if ("Status" in document) return undefined;
  const resource = copy(document, "");
  return isWhole && used.length > 0 && ownUsed === (own?.size ?? 0) ? { resource, used, agrees } : undefined;
}
