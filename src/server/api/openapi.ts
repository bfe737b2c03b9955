/** The OpenAPI document. The routes take their allowed methods and parameters from it. */
import { ENTRY_TYPES } from "../../history/entry.ts";
import { DEFAULT_PAGE_SIZE, MAX_PAGE_SIZE } from "../../history/query.ts";
import type { Schema } from "../../input/schema.ts";
import { DEVICE_KINDS } from "../../inventory/listed.ts";
import { ref, SCHEMAS, TEXT } from "./schemas.ts";

interface Parameter {
  readonly name: string;
  readonly in: "query" | "path";
  readonly required?: boolean;
  readonly description: string;
  readonly schema: Schema;
}

interface Body {
  readonly description: string;
  readonly required?: boolean;
  readonly content?: Readonly<Record<string, { readonly schema: Schema }>>;
}

export interface Operation {
  readonly operationId: string;
  readonly summary: string;
  readonly parameters?: readonly Parameter[];
  readonly requestBody?: Body;
  readonly responses: Readonly<Record<number, Body>>;
}

const FILE = { schema: { type: "string", contentMediaType: "application/octet-stream" } };

function json(description: string, schema: string): Body {
  return { description, content: { "application/json": { schema: ref(schema) } } };
}

function query(name: string, description: string, schema: Schema = TEXT): Parameter {
  return { name, in: "query", description, schema };
}

/** `errors` says what each status means here, beside those that every route has. */
function replies(success: Operation["responses"], errors: Record<number, string> = {}): Operation["responses"] {
  const all = {
    400: "A parameter or the body is wrong.",
    401: "The token is wrong, or the API is off.",
    403: "The client certificate is missing or refused, or the viewer token may not do this.",
    429: "This client has sent too many wrong tokens.",
    ...errors,
  };
  const failures = Object.entries(all).map(([status, meaning]) => [status, json(meaning, "ErrorReply")]);
  return { ...success, ...Object.fromEntries(failures) };
}

const TARGET: Parameter = { ...query("target", "The name of a target or a saved entry."), required: true };
const ANONYMIZE = query("anonymize", "Replaces serial numbers, addresses and names.", { type: "boolean" });
const SELECTION = [
  query("q", "Words that must all be found, in any letter case."),
  query("label", "NAME=VALUE. Repeat it: a target needs one of the values of each name.", {
    type: "array",
    items: TEXT,
  }),
];
const JOB_ID: Parameter = { name: "id", in: "path", required: true, description: "The job's id.", schema: TEXT };
const NO_DATA = { 404: "There is no such name, or it has no snapshot yet." };
const NO_NAME = { 404: "There is no such name." };
const NO_JOB = { 404: "There is no such job." };
const NO_ROOM = { 409: "There is no room for another saved entry.", 413: "The body is too large." };

export const PATHS: Readonly<Record<string, Readonly<Record<string, Operation>>>> = {
  "/api/targets": {
    get: {
      operationId: "listTargets",
      summary: "List the targets and the saved entries",
      responses: replies({ 200: json("A summary of each.", "TargetsReply") }),
    },
  },
  "/api/refresh": {
    post: {
      operationId: "refreshTarget",
      summary: "Crawl a target now, and wait for the crawl to end",
      parameters: [TARGET],
      responses: replies(
        { 200: json("The target after the crawl. A failure shows in state and last_error.", "TargetSummary") },
        { ...NO_NAME, 409: "The name is a saved entry's." },
      ),
    },
  },
  "/api/accept": {
    post: {
      operationId: "acceptChange",
      summary: "Accept that a vanished part was taken out on purpose, which ends its problem",
      parameters: [
        TARGET,
        query("resource", "The problem's resource. By default, all of the target's vanished parts."),
      ],
      responses: replies(
        { 200: json("The problems that have ended.", "AcceptReply") },
        { ...NO_NAME, 409: "No vanished part has this resource." },
      ),
    },
  },
  "/api/certificates": {
    get: {
      operationId: "listCertificates",
      summary: "List the certificates that were trusted at first use, and those that are offered in their place",
      parameters: [query("target", "The name of a target. By default, all whose tls.mode is first_use.")],
      responses: replies(
        { 200: json("One entry for each target.", "CertificatesReply") },
        { ...NO_NAME, 409: "The target's tls.mode is not first_use." },
      ),
    },
  },
  "/api/certificates/accept": {
    post: {
      operationId: "acceptCertificate",
      summary: "Trust a target's changed certificate from now on, and start a crawl",
      parameters: [TARGET, { ...query("fingerprint", "The SHA-256 of the offered certificate."), required: true }],
      responses: replies(
        { 200: json("The target's certificates afterwards.", "TargetCertificates") },
        { ...NO_NAME, 409: "The target's tls.mode is not first_use, or its BMC offers no such certificate." },
      ),
    },
  },
  "/api/inventory": {
    get: {
      operationId: "getInventory",
      summary: "Get a machine's inventory",
      parameters: [TARGET, ANONYMIZE],
      responses: replies({ 200: json("The inventory of its latest snapshot.", "Inventory") }, NO_DATA),
    },
  },
  "/api/documents": {
    get: {
      operationId: "listDocuments",
      summary: "List the documents of a machine's snapshot, and the reads that failed",
      parameters: [TARGET],
      responses: replies({ 200: json("In the order of their paths.", "DocumentsReply") }, NO_DATA),
    },
  },
  "/api/document": {
    get: {
      operationId: "getDocument",
      summary: "Get one raw document, with the series that it gives",
      parameters: [TARGET, query("resource", "A series' resource label, or a path. By default, the service root.")],
      responses: replies(
        { 200: json("The document.", "DocumentReply") },
        { 404: "There is no such name, snapshot or document." },
      ),
    },
  },
  "/api/parts": {
    get: {
      operationId: "findParts",
      summary: "Find parts by serial number, in every target and saved entry",
      parameters: [{ ...query("serial", "A piece of it, in any letter case."), required: true }],
      responses: replies({ 200: json("The first matches.", "PartsReply") }),
    },
  },
  "/api/fleet/problems": {
    get: {
      operationId: "listProblems",
      summary: "List the causes on all targets",
      parameters: [query("target", "Only this target's."), ...SELECTION],
      responses: replies({ 200: json("The worst first.", "ProblemsReply") }, NO_NAME),
    },
  },
  "/api/fleet/search": {
    get: {
      operationId: "searchFleet",
      summary: "Find targets by name, address, label, model, service tag, problem, or a part's serial or part number",
      parameters: SELECTION,
      responses: replies({ 200: json("The targets, and the first parts.", "SearchReply") }),
    },
  },
  "/api/fleet/firmware": {
    get: {
      operationId: "listFirmware",
      summary: "List the firmware versions of each model, with the machines that are behind",
      parameters: SELECTION,
      responses: replies({ 200: json("The model with the most machines behind first.", "FirmwareReply") }),
    },
  },
  "/api/fleet/parts": {
    get: {
      operationId: "listParts",
      summary: "List all parts of one kind",
      parameters: [
        { ...query("kind", "The kind of part.", { enum: DEVICE_KINDS }), required: true },
        ...SELECTION,
        query("from", "The next_from of the page before."),
        query("format", "csv gives all pages as one file.", { enum: ["json", "csv"] }),
      ],
      responses: replies({
        200: {
          description: "In the order of the targets.",
          content: { "application/json": { schema: ref("FleetPartsReply") }, "text/csv": { schema: TEXT } },
        },
      }),
    },
  },
  "/api/diff": {
    get: {
      operationId: "diff",
      summary: "Compare the inventories of two snapshots",
      parameters: ["before", "after"].map((name) => ({ ...TARGET, name })),
      responses: replies({ 200: json("What changed.", "InventoryDiff") }, NO_DATA),
    },
  },
  "/api/history": {
    get: {
      operationId: "getHistory",
      summary: "List what has happened to one target or, without target, to every target",
      parameters: [
        query("target", "The name of a target, or of one that was removed and still has entries."),
        query("type", `One or more of these, with commas between them: ${ENTRY_TYPES.join(", ")}.`),
        query("since", "The earliest time: an age such as 7d, or a date or time in ISO 8601."),
        query("limit", "The most entries on a page.", {
          type: "integer",
          minimum: 1,
          maximum: MAX_PAGE_SIZE,
          default: DEFAULT_PAGE_SIZE,
        }),
        query("cursor", "The next_cursor of the page before.", { type: "integer", minimum: 1 }),
      ],
      responses: replies({ 200: json("One page, newest first.", "HistoryReply") }, NO_NAME),
    },
  },
  "/api/export/json": {
    get: {
      operationId: "exportPackage",
      summary: "Download a machine's raw package",
      parameters: [TARGET, query("format", "zip gives the bundle.", { enum: ["json", "zip"] }), ANONYMIZE],
      responses: replies(
        {
          200: {
            description: "A file named YYYY-MM-DD (MODEL) - SERIAL.",
            content: { "application/json": { schema: ref("RawPackage") }, "application/zip": FILE },
          },
        },
        NO_DATA,
      ),
    },
  },
  "/api/export/csv": {
    get: {
      operationId: "exportSerials",
      summary: "Download the serial numbers of one machine or, without target, of every target",
      parameters: [{ ...TARGET, required: false }, ANONYMIZE],
      responses: replies(
        { 200: { description: "One row for each part.", content: { "text/csv": { schema: TEXT } } } },
        NO_DATA,
      ),
    },
  },
  "/api/collect": {
    get: {
      operationId: "listJobs",
      summary: "List the recent collections",
      responses: replies({ 200: json("The newest first.", "JobsReply") }),
    },
    post: {
      operationId: "startJob",
      summary: "Collect one BMC once, into a saved entry",
      requestBody: { ...json("The BMC and its credential.", "CollectRequest"), required: true },
      responses: replies({ 202: json("The new job.", "JobReply") }, NO_ROOM),
    },
  },
  "/api/collect/{id}": {
    get: {
      operationId: "getJob",
      summary: "Get a collection's progress",
      parameters: [JOB_ID],
      responses: replies({ 200: json("The job.", "JobReply") }, NO_JOB),
    },
  },
  "/api/collect/{id}/cancel": {
    post: {
      operationId: "cancelJob",
      summary: "Cancel a collection",
      parameters: [JOB_ID],
      responses: replies({ 200: json("The canceled job.", "JobReply") }, { ...NO_JOB, 409: "It has already ended." }),
    },
  },
  "/api/upload": {
    post: {
      operationId: "upload",
      summary: "Open a snapshot file as a saved entry",
      parameters: [query("name", "For the entry. By default, the file's name or else its host.")],
      requestBody: {
        description: "A raw package, a bundle, a bare tree or a zipped mockup, gzipped or not.",
        required: true,
        content: {
          "application/octet-stream": FILE,
          "multipart/form-data": { schema: { type: "object", properties: { file: FILE.schema }, required: ["file"] } },
        },
      },
      responses: replies({ 201: json("The new entry.", "SavedSummary") }, NO_ROOM),
    },
  },
  "/api/saved": {
    delete: {
      operationId: "deleteSaved",
      summary: "Delete a saved entry",
      parameters: [TARGET],
      responses: replies({ 204: { description: "Deleted." } }, { ...NO_NAME, 409: "The name is a target's." }),
    },
  },
  "/api/role": {
    get: {
      operationId: "getRole",
      summary: "Tell whether the request's token is the admin's or the viewer's",
      responses: replies({ 200: json("The role.", "RoleReply") }),
    },
  },
  "/api/openapi.json": {
    get: {
      operationId: "getOpenApi",
      summary: "Get this document",
      responses: replies({
        200: { description: "OpenAPI 3.1.", content: { "application/json": { schema: { type: "object" } } } },
      }),
    },
  },
};

export const OPENAPI: object = {
  openapi: "3.1.0",
  info: { title: "hw-exporter admin API", version: "1" },
  security: [{ adminToken: [] }],
  paths: PATHS,
  components: { securitySchemes: { adminToken: { type: "http", scheme: "bearer" } }, schemas: SCHEMAS },
};
