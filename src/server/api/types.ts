/** The admin API's requests and replies. Types only, so that a browser's code can import them. */
import type { FleetPart, ModelFirmware } from "../../fleet/search/types.ts";
import type { Entry } from "../../history/entry.ts";
import type { Problem, Status } from "../../inventory/types.ts";

export type * from "../../fleet/search/types.ts";
export type * from "../../inventory/types.ts";

/** The body of every 4xx and 5xx reply. */
export interface ErrorReply {
  /** The cause and the cure. */
  readonly error: string;
}

/** A viewer may only GET. */
export type Role = "admin" | "viewer";

export interface RoleReply {
  readonly role: Role;
}

export interface Certificate {
  readonly address: string;
  /** SHA-256, as AB:CD:… */
  readonly fingerprint: string;
  readonly subject: string;
  readonly valid_from: string;
  readonly valid_to: string;
  readonly first_seen: string;
}

export interface TargetCertificates {
  readonly target: string;
  readonly address: string;
  /** Null before the first connection, and if its file is damaged. */
  readonly trusted: Certificate | null;
  /** The certificate that was refused at the last connection. */
  readonly offered: Certificate | null;
}

export interface CertificatesReply {
  readonly certificates: readonly TargetCertificates[];
}

export interface Failure {
  /** The `reason` label of `hw_crawl_errors_total`. */
  readonly reason: string;
  readonly message: string;
  /** "" if none is known. */
  readonly cure: string;
}

/** Times are ISO 8601 in UTC. Text that is not known is "", and such a number or time is null. */
export interface MachineSummary {
  /** For `?target=`. */
  readonly name: string;
  readonly address: string;
  /** The severity of its worst problem. */
  readonly health: Status;
  /** That problem in words. */
  readonly problem: string;
  /** How many problems it has, effects aside. */
  readonly problems: number;
  readonly model: string;
  readonly serial: string;
  readonly service_tag: string;
  readonly power_watts: number | null;
  readonly inlet_celsius: number | null;
  readonly collected_at: string | null;
  readonly age_seconds: number | null;
  readonly documents: number;
  /** Documents whose last read failed, dangling links aside. */
  readonly failing_documents: number;
  /** A limit cut the crawl short. */
  readonly truncated: boolean;
}

export interface Crawl {
  readonly duration_seconds: number;
  readonly requests: number;
}

export interface TargetSummary extends MachineSummary {
  readonly labels: Readonly<Record<string, string>>;
  /** "pending" until the first crawl ends. */
  readonly state: "pending" | "up" | "down";
  /** The data is past `max_age`. Its readings are then null, and its health is "unknown" unless it has a problem. */
  readonly stale: boolean;
  /** Why the last crawl failed. Null while the target is up. */
  readonly last_error: Failure | null;
  /** The last refresh, or the last discovery before there has been one. */
  readonly last_crawl: Crawl | null;
  readonly last_discovery: Crawl | null;
}

export interface SavedSummary extends MachineSummary {
  readonly origin: "collected" | "uploaded";
  readonly saved_at: string;
}

export interface TargetsReply {
  readonly targets: readonly TargetSummary[];
  readonly saved: readonly SavedSummary[];
  /** `targets` is this shard's share. The index is from 0, and the count is 1 without shards. */
  readonly shard: { readonly index: number; readonly count: number };
}

export interface CollectRequest {
  readonly host: string;
  readonly port?: number;
  readonly protocol?: "redfish" | "ipmi";
  readonly username?: string;
  readonly auth_type?: "password" | "token";
  readonly password?: string;
  readonly token?: string;
  readonly tls_mode?: "strict" | "insecure";
  readonly tls_fingerprint?: string;
  readonly tls_legacy?: boolean;
  readonly ipmi_cipher_suite?: number;
  readonly ipmi_privilege?: "user" | "operator" | "administrator";
  /** For the saved entry. */
  readonly name?: string;
}

export interface JobReply {
  readonly id: string;
  readonly address: string;
  readonly status: "queued" | "running" | "success" | "failed" | "canceled";
  /** One line for a person. */
  readonly message: string;
  /** The stages that have begun, in order. */
  readonly stages: readonly string[];
  readonly documents: number;
  /** Links that are known and not yet followed. */
  readonly pending: number;
  readonly created_at: string;
  readonly ended_at: string | null;
  readonly failure: Failure | null;
  /** The saved entry's name, after success. */
  readonly entry: string | null;
}

export interface JobsReply {
  /** The newest first. */
  readonly jobs: readonly JobReply[];
}

export interface DocumentEntry {
  /** As in the `resource` label: the path less `/redfish/v1/`. */
  readonly resource: string;
  /** The nearest document above it. */
  readonly parent: string | null;
  /** How many series it gives. */
  readonly series: number;
}

export interface DocumentError {
  readonly path: string;
  /** The `reason` label of `hw_crawl_errors_total`. "missing" is a dangling link. */
  readonly reason: string;
  readonly status: number | null;
  readonly message: string;
}

export interface DocumentsReply {
  readonly documents: readonly DocumentEntry[];
  readonly errors: readonly DocumentError[];
}

export interface DocumentLink {
  /** As the document spells it. */
  readonly link: string;
  readonly resource: string;
}

export interface DocumentSeries {
  readonly name: string;
  /** Without `target` and the target's own. */
  readonly labels: Readonly<Record<string, string>>;
  /** Null if it is infinite. */
  readonly value: number | null;
  /** The JSON Pointer of the object that it was read from. */
  readonly pointer: string;
}

export interface DocumentReply {
  readonly path: string;
  /** The document's own, with no fragment. */
  readonly resource: string;
  /** The fragment that was asked for, such as "/Fans/3". */
  readonly pointer: string;
  readonly body: Readonly<Record<string, unknown>>;
  /** The texts in `body` that lead to a document of the snapshot. */
  readonly links: readonly DocumentLink[];
  readonly series: readonly DocumentSeries[];
}

export interface PartMatch {
  /** The name of a target or a saved entry. */
  readonly target: string;
  /** As in the metrics' names, such as "drive". */
  readonly kind: string;
  readonly name: string;
  readonly resource: string;
  readonly model: string;
  readonly serial: string;
}

export interface PartsReply {
  readonly parts: readonly PartMatch[];
  /** More parts match than are listed. */
  readonly truncated: boolean;
}

export interface FleetProblem extends Omit<Problem, "caused_by"> {
  readonly target: string;
  /** When the exporter first saw it. */
  readonly since: string | null;
}

export interface ProblemsReply {
  /** Causes alone: the worst first, and among those the newest. */
  readonly problems: readonly FleetProblem[];
  readonly truncated: boolean;
}

export interface SearchReply {
  /** The names of all targets that match. */
  readonly targets: readonly string[];
  /** The first parts whose serial or part number holds a word of the search. */
  readonly parts: readonly FleetPart[];
  /** More parts match than are listed. */
  readonly truncated: boolean;
}

export interface FirmwareReply {
  readonly models: readonly ModelFirmware[];
}

export interface FleetPartsReply {
  readonly parts: readonly FleetPart[];
  /** The `from` of the next page, or null on the last page. */
  readonly next_from: string | null;
  /** How many parts of each kind the targets with the given labels have. The search does not narrow it. */
  readonly counts: Readonly<Record<string, number>>;
}

export type HistoryEntry = Entry;

export interface HistoryReply {
  /** Newest first. An entry leaves out the fields that do not apply to it. */
  readonly entries: readonly HistoryEntry[];
  /** The `cursor` of the next page, or null on the last page. */
  readonly next_cursor: number | null;
}

export interface AcceptReply {
  readonly accepted: readonly Problem[];
}
