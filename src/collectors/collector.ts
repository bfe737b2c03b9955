/** The one interface behind which every protocol turns a target into snapshots. */
import type { Needs, Snapshot } from "../snapshot/snapshot.ts";
import type { Credentials } from "./credentials.ts";
import type { CollectError } from "./errors.ts";
import type { LoginGuard } from "./login-guard.ts";
import type { Secret } from "./secret.ts";

export interface TlsSettings {
  readonly insecure: boolean;
  readonly ca?: string | undefined;
  /** SHA-256, as AB:CD:… It takes the place of the usual checks. */
  readonly fingerprint?: string | undefined;
  /** For trust at first use: the state folder that keeps the pin. It too takes the place of the usual checks. */
  readonly pinFolder?: string | undefined;
  readonly serverName?: string | undefined;
  readonly legacy: boolean;
}

export const PROTOCOLS = ["redfish", "ipmi"] as const;
export type Protocol = (typeof PROTOCOLS)[number];

export const PRIVILEGES = ["user", "operator", "administrator"] as const;
/** Suite 0 has no login, and ipmitool lacks the rest. */
export const CIPHER_SUITES = [1, 2, 3, 6, 7, 8, 11, 12, 15, 16, 17] as const;

export interface IpmiSettings {
  /** Undefined to try the usual ones. */
  readonly cipherSuite?: number | undefined;
  readonly privilege: (typeof PRIVILEGES)[number];
}

export interface CollectorSettings {
  /** For IPMI, ipmi://HOST:PORT. */
  readonly origin: string;
  /** Only an IPMI target has these. */
  readonly ipmi?: IpmiSettings | undefined;
  readonly tls: TlsSettings;
  /** The URL of an HTTP proxy. It may hold a password. */
  readonly proxy?: Secret | undefined;
  readonly timeoutMs: number;
  readonly concurrency: number;
  readonly maxDocuments: number;
  /** How long a document that keeps failing stays in the snapshot. */
  readonly maxAgeMs: number;
  readonly expand: boolean;
  readonly events: boolean;
}

/** The part of a service that is worth reading. */
export interface Scope {
  readonly roots: readonly string[];
  wants(path: string): boolean;
}

export interface Progress {
  readonly stage: string;
  readonly documents: number;
  /** Links that are known and not yet followed. */
  readonly pending: number;
  /** What this discovery has read, once that includes every system and chassis. */
  readonly soFar?: (() => Snapshot) | undefined;
}

export interface CollectorOptions {
  readonly settings: CollectorSettings;
  readonly scope: Scope;
  /** One or more, in the order to try them. Asked at each use, so that a changed secret takes effect at once. */
  readonly credentials: () => readonly Credentials[];
  /** Outlives the collector, so that a reload does not cut short the wait after a rejected login. */
  readonly guard?: LoginGuard;
  /** A stored snapshot to go on from. */
  readonly seed?: Snapshot | undefined;
  readonly onRequest?: () => void;
  /** A document was lost, though the crawl goes on. */
  readonly onError?: (path: string, error: CollectError) => void;
  /** Documents changed outside a crawl: after an event, or when a late reply came. */
  readonly onChange?: (snapshot: Snapshot) => void;
  /** The BMC has said that something changed, and not what. A refresh would find it. */
  readonly onStale?: () => void;
  /** How long a refresh may take, if it can then do with fewer connections. The default is 0: as fast as may be. */
  readonly timeBudgetMs?: () => number;
  /** Whether replies wait for this process, so that more connections would only make it slower. */
  readonly isOverloaded?: () => boolean;
  readonly now?: () => number;
}

/** A crawl that fails as a whole rejects with a CollectError. One discovery and one refresh may run together. */
export interface Collector {
  /** Reads only the systems, chassis and managers, for a target whose discovery has to wait. */
  overview?(onProgress: () => void): Promise<Snapshot>;
  discover(onProgress?: (progress: Progress) => void): Promise<Snapshot>;
  refresh(needs: Needs): Promise<Snapshot>;
  /** Cancels what is running, and logs out. */
  close(): Promise<void>;
}
