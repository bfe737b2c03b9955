import type { IncomingMessage, OutgoingHttpHeaders, ServerResponse } from "node:http";
import type { ServerOptions } from "node:https";
import type { Resource } from "../snapshot/json.ts";

/** Documents by path, without a trailing slash. */
export type Tree = Record<string, Resource>;

export interface Reply {
  /** Default 200. */
  readonly status?: number;
  readonly headers?: OutgoingHttpHeaders;
  /** Text and bytes are sent as they are, anything else as JSON. */
  readonly body?: unknown;
}

/** A reply to send, "handled" when the response is already taken care of, or nothing to carry on as usual. */
export type Outcome = Reply | "handled" | undefined;

export interface Exchange {
  readonly method: string;
  /** As a key of the tree: no query, no trailing slash. */
  readonly path: string;
  /** As the client wrote it, without the question mark. */
  readonly query: string;
  readonly request: IncomingMessage;
  readonly response: ServerResponse;
}

export interface Session {
  readonly path: string;
  lastUsed: number;
}

export interface Stats {
  requests: number;
  /** Sessions created. */
  logins: number;
  /** Refused passwords, at login or in a Basic header. */
  badLogins: number;
  handshakes: number;
  /** The most requests open at once, queued ones included and event streams not. */
  peak: number;
  /** Body bytes of ordinary replies. */
  bytes: number;
}

export interface LoggedRequest {
  readonly method: string;
  readonly path: string;
  readonly query: string;
  /** 0 until a reply is sent, and for good when a fault or a test took the response over. */
  status: number;
}

/** What a test may change while the simulator runs. */
export interface Settings {
  username: string;
  password: string;
  /** Accepted as `X-Auth-Token` or a bearer token, with no login. */
  token: string | undefined;
  maxSessions: number;
  /** How long a session may stay idle. */
  sessionTimeoutMs: number;
  /** The delay of every reply. */
  requestMs: number;
  /** A further delay for each document in a reply, so that `$expand` is not free. */
  documentMs: number;
  pageSize: number;
  etags: boolean;
  /** Confines the faults to matching paths. */
  faultPaths: RegExp | undefined;
  /** Sees each request before faults and authentication do. */
  intercept: ((exchange: Exchange) => Outcome | Promise<Outcome>) | undefined;
}

/** Everything that one simulated BMC knows. */
export interface Bmc extends Settings {
  tree: Tree;
  readonly stats: Stats;
  /** By token. */
  readonly sessions: Map<string, Session>;
}

export interface FaultContext extends Exchange {
  readonly bmc: Bmc;
  /** A fault's own counters, forgotten when it is switched off. */
  readonly memory: { count: number };
}

/** One way to misbehave, as hooks in the order in which a request meets them. */
export interface Fault {
  readonly description: string;
  /** Where it acts unless `faultPaths` says otherwise. Default: everywhere. */
  readonly paths?: RegExp;
  /** Read once, at start-up. */
  readonly tls?: ServerOptions;
  /** Runs before authentication, and may answer in the service's place. */
  readonly request?: (context: FaultContext) => Outcome;
  /** Has the last word on whether a password is accepted. */
  readonly password?: (correct: boolean, context: FaultContext) => boolean;
  /** Documents served besides the tree's. */
  readonly extra?: Readonly<Tree>;
  /** Rewrites a document, also inside an expansion. It must copy: simulators share trees. */
  readonly document?: (document: Resource, path: string, bmc: Bmc) => Resource;
  /** Rewrites the requested page of a collection. */
  readonly page?: (page: Resource, context: FaultContext) => Resource;
  /** Rewrites a successful reply, whose body is text or bytes by now. */
  readonly reply?: (reply: Reply, context: FaultContext) => Reply;
}
