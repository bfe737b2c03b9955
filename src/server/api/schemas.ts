/** The JSON Schemas of the API's bodies. Every required property is always sent, and later releases may add others. */

import { FORMAT, FORMAT_VERSION } from "../../files/raw-package.ts";
import { ENTRY_TYPES } from "../../history/entry.ts";
import { listOf, type Schema } from "../../input/schema.ts";
import { COLLECT_REQUEST } from "./collect-request.ts";
import type * as Api from "./types.ts";

type Properties<T> = Readonly<Record<keyof T, Schema>>;

export const TEXT: Schema = { type: "string" };
const FLAG: Schema = { type: "boolean" };
const COUNT: Schema = { type: "integer" };
const NUMBER: Schema = { type: "number" };
const TIME: Schema = { type: "string", format: "date-time" };
const LABELS: Schema = { type: "object", additionalProperties: TEXT };
const STATUS: Schema = { enum: ["ok", "unknown", "warning", "critical"] };

export function ref(name: string): Schema {
  return { $ref: `#/components/schemas/${name}` };
}

function orNull(schema: Schema): Schema {
  return { anyOf: [schema, { type: "null" }] };
}

function record<T = Record<string, unknown>>(properties: NoInfer<Properties<T>>): Schema {
  return { type: "object", properties, required: Object.keys(properties) };
}

function each(schema: Schema, names: string): Record<string, Schema> {
  return Object.fromEntries(names.split(" ").map((name) => [name, schema]));
}

const texts = (names: string): Record<string, Schema> => each(TEXT, names);
const numbers = (names: string): Record<string, Schema> => each(orNull(NUMBER), names);

/** An inventory's source, as far as it is always stated. */
const SOURCE = record({
  ...texts("host protocol source_type collected_at"),
  ...each(COUNT, "documents fetch_errors"),
  truncated: FLAG,
});

const MACHINE: Properties<Api.MachineSummary> = {
  name: TEXT,
  address: TEXT,
  health: STATUS,
  problem: TEXT,
  problems: COUNT,
  model: TEXT,
  serial: TEXT,
  service_tag: TEXT,
  power_watts: orNull(NUMBER),
  inlet_celsius: orNull(NUMBER),
  collected_at: orNull(TIME),
  age_seconds: orNull(COUNT),
  documents: COUNT,
  failing_documents: COUNT,
  truncated: FLAG,
};

const VERDICT = { level: { enum: ["warning", "critical"] }, message: TEXT };
const PLACED = { ...texts("resource name slot"), status: STATUS };
const ITEM = { ...PLACED, verdicts: listOf(ref("Verdict")) };
const MAKE = {
  ...texts("manufacturer model serial part_number ccin firmware"),
  other_firmware: listOf(record(texts("name version"))),
};
const DEVICE = { ...ITEM, ...MAKE };
const CARD = {
  ...DEVICE,
  ...texts("bdf vendor_id device_id link_speed max_link_speed"),
  ...numbers("link_width max_link_width"),
};

const INVENTORY_PARTS: Readonly<Record<string, Schema>> = {
  Verdict: record(VERDICT),
  Board: record({ ...DEVICE, ...texts("uuid sku service_tag power_state") }),
  Firmware: record({ ...ITEM, ...texts("type version") }),
  Cpu: record({ ...DEVICE, ...numbers("cores threads max_speed_mhz") }),
  Dimm: record({ ...DEVICE, type: TEXT, ...numbers("size_bytes speed_mhz") }),
  Drive: record({ ...DEVICE, ...texts("type interface"), ...numbers("size_bytes life_left_percent") }),
  Volume: record({ ...ITEM, raid: TEXT, ...numbers("size_bytes"), drives: listOf(TEXT) }),
  PcieDevice: record({ ...CARD, device_class: TEXT }),
  Gpu: record({ ...CARD, uuid: TEXT, ...numbers("memory_bytes") }),
  NetworkAdapter: record({ ...CARD, ...numbers("port_count"), mac_addresses: listOf(TEXT) }),
  PowerSupply: record({
    ...DEVICE,
    ...numbers("capacity_watts input_watts output_watts input_volts"),
    input_type: TEXT,
  }),
  Sensor: record({
    ...PLACED,
    ...texts("kind unit"),
    ...numbers("reading"),
    thresholds: listOf(record({ ...texts("bound level"), value: NUMBER })),
    verdict: orNull(ref("Verdict")),
  }),
  ListedPart: record({ ...PLACED, ...MAKE, kind: TEXT }),
  LogEvent: record({ ...texts("resource log time message"), severity: STATUS }),
  Problem: record({
    ...VERDICT,
    ...texts("kind name resource slot model serial part_number finding action"),
    caused_by: orNull(TEXT),
  }),
};

export const SCHEMAS: Readonly<Record<string, Schema>> = {
  ErrorReply: record<Api.ErrorReply>({ error: TEXT }),
  RoleReply: record<Api.RoleReply>({ role: { enum: ["admin", "viewer"] } }),
  Certificate: record(texts("address fingerprint subject valid_from valid_to first_seen")),
  TargetCertificates: record<Api.TargetCertificates>({
    target: TEXT,
    address: TEXT,
    trusted: orNull(ref("Certificate")),
    offered: orNull(ref("Certificate")),
  }),
  CertificatesReply: record<Api.CertificatesReply>({ certificates: listOf(ref("TargetCertificates")) }),
  Failure: record<Api.Failure>({ reason: TEXT, message: TEXT, cure: TEXT }),
  HistoryEntry: {
    type: "object",
    properties: {
      id: COUNT,
      time: TIME,
      type: { enum: ENTRY_TYPES },
      severity: { enum: ["ok", "warning", "critical"] },
      ...texts("target message kind name resource slot finding action before after log logged_at"),
    },
    required: ["id", "time", "target", "type", "message"],
  },
  HistoryReply: record<Api.HistoryReply>({ entries: listOf(ref("HistoryEntry")), next_cursor: orNull(COUNT) }),
  Crawl: record<Api.Crawl>({ duration_seconds: NUMBER, requests: COUNT }),
  TargetSummary: record<Api.TargetSummary>({
    ...MACHINE,
    labels: LABELS,
    state: { enum: ["pending", "up", "down"] },
    stale: FLAG,
    last_error: orNull(ref("Failure")),
    last_crawl: orNull(ref("Crawl")),
    last_discovery: orNull(ref("Crawl")),
  }),
  SavedSummary: record<Api.SavedSummary>({ ...MACHINE, origin: { enum: ["collected", "uploaded"] }, saved_at: TIME }),
  TargetsReply: record<Api.TargetsReply>({
    targets: listOf(ref("TargetSummary")),
    saved: listOf(ref("SavedSummary")),
    shard: record(each(COUNT, "index count")),
  }),
  DocumentsReply: record<Api.DocumentsReply>({
    documents: listOf(record<Api.DocumentEntry>({ resource: TEXT, parent: orNull(TEXT), series: COUNT })),
    errors: listOf(record<Api.DocumentError>({ path: TEXT, reason: TEXT, status: orNull(COUNT), message: TEXT })),
  }),
  DocumentReply: record<Api.DocumentReply>({
    path: TEXT,
    resource: TEXT,
    pointer: TEXT,
    body: { type: "object" },
    links: listOf(record<Api.DocumentLink>({ link: TEXT, resource: TEXT })),
    series: listOf(record<Api.DocumentSeries>({ name: TEXT, labels: LABELS, value: orNull(NUMBER), pointer: TEXT })),
  }),
  AcceptReply: record<Api.AcceptReply>({ accepted: listOf(ref("Problem")) }),
  PartsReply: record<Api.PartsReply>({
    parts: listOf(record(texts("target kind name resource model serial"))),
    truncated: FLAG,
  }),
  ProblemsReply: record<Api.ProblemsReply>({
    problems: listOf(
      record({
        ...VERDICT,
        ...texts("target kind name resource slot model serial part_number finding action"),
        since: orNull(TIME),
      }),
    ),
    truncated: FLAG,
  }),
  FleetPart: record({
    ...texts("target machine_serial kind resource name slot manufacturer model serial part_number ccin firmware"),
    problem: { enum: ["", "warning", "critical"] },
  }),
  SearchReply: record<Api.SearchReply>({ targets: listOf(TEXT), parts: listOf(ref("FleetPart")), truncated: FLAG }),
  FleetPartsReply: record<Api.FleetPartsReply>({
    parts: listOf(ref("FleetPart")),
    next_from: orNull(TEXT),
    counts: { type: "object", additionalProperties: COUNT },
  }),
  FirmwareComponent: record<Api.FirmwareComponent>({
    kind: TEXT,
    name: TEXT,
    newest: TEXT,
    versions: listOf(record<Api.FirmwareVersion>({ version: TEXT, machines: COUNT, behind: listOf(TEXT) })),
  }),
  FirmwareReply: record<Api.FirmwareReply>({
    models: listOf(
      record<Api.ModelFirmware>({
        model: TEXT,
        machines: COUNT,
        behind: COUNT,
        components: listOf(ref("FirmwareComponent")),
      }),
    ),
  }),
  InventoryDiff: record({
    ...each(listOf(ref("ListedPart")), "added removed"),
    ...each(listOf(record(each(ref("ListedPart"), "before after"))), "replaced moved firmware_changed"),
  }),
  CollectRequest: COLLECT_REQUEST,
  JobReply: record<Api.JobReply>({
    id: TEXT,
    address: TEXT,
    status: { enum: ["queued", "running", "success", "failed", "canceled"] },
    message: TEXT,
    stages: listOf(TEXT),
    documents: COUNT,
    pending: COUNT,
    created_at: TIME,
    ended_at: orNull(TIME),
    failure: orNull(ref("Failure")),
    entry: orNull(TEXT),
  }),
  JobsReply: record<Api.JobsReply>({ jobs: listOf(ref("JobReply")) }),
  RawPackage: record({
    format: { const: FORMAT },
    version: { const: FORMAT_VERSION },
    ...texts("source_type protocol target_host"),
    raw_payloads: record({
      redfish_tree: { type: "object", additionalProperties: { type: "object" } },
      redfish_fetch_errors: listOf(record(texts("path reason message"))),
    }),
  }),
  Inventory: record({
    source: {
      ...SOURCE,
      properties: { ...(SOURCE.properties as object), missing_sections: listOf(record(texts("section message"))) },
    },
    hardware: record({
      board: ref("Board"),
      firmware: listOf(ref("Firmware")),
      cpus: listOf(ref("Cpu")),
      memory: listOf(ref("Dimm")),
      storage: listOf(ref("Drive")),
      volumes: listOf(ref("Volume")),
      pcie_devices: listOf(ref("PcieDevice")),
      gpus: listOf(ref("Gpu")),
      network_adapters: listOf(ref("NetworkAdapter")),
      power_supplies: listOf(ref("PowerSupply")),
    }),
    sensors: listOf(ref("Sensor")),
    events: listOf(ref("LogEvent")),
    problems: listOf(ref("Problem")),
  }),
  ...INVENTORY_PARTS,
};
