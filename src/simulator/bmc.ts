import { X509Certificate } from "node:crypto";
import { once } from "node:events";
import type { IncomingMessage, ServerResponse } from "node:http";
import { createServer, type ServerOptions } from "node:https";
import { type AddressInfo, isIPv6 } from "node:net";
import type { Duplex } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import pLimit from "p-limit";
import { selfSignedCertificate } from "./certificate.ts";
import { type EventStreams, publish, subscribe } from "./events.ts";
import { activeFaults, FAULTS, type FaultMemories, type FaultName, isFaultName } from "./faults.ts";
import { failure, send } from "./reply.ts";
import { type Answer, answer } from "./service.ts";
import { withoutSlash } from "./tree.ts";
import type { Bmc, Exchange, LoggedRequest, Settings, Tree } from "./types.ts";

export type { FaultName } from "./faults.ts";
export type { Exchange, LoggedRequest, Outcome, Reply, Stats, Tree } from "./types.ts";

export interface SimulatorOptions extends Readonly<Partial<Settings>> {
  readonly host?: string;
  readonly port?: number;
  /** How many delayed replies are worked on at once. The others queue. */
  readonly slots?: number;
  /** Turn it off for long runs: the log only grows. */
  readonly keepLog?: boolean;
  readonly tls?: ServerOptions;
  readonly faults?: Iterable<FaultName>;
}

export interface Simulator extends Bmc {
  readonly url: string;
  readonly port: number;
  /** In PEM form. */
  readonly certificate: string;
  /** SHA-256, as in "AB:CD:…". */
  readonly fingerprint: string;
  readonly log: LoggedRequest[];
  readonly faults: Set<FaultName>;
  expireSessions(): void;
  /** Sends an event about a resource. Returns the number of open streams that got it. */
  emit(resourcePath: string): number;
  /** Stops listening and cuts every connection. */
  close(): Promise<void>;
}

/** Longer than a usual refresh interval, so that a client that keeps its sockets is seen to. */
const KEEP_ALIVE_MS = 120_000;

function createBmc(tree: Tree, options: SimulatorOptions): Bmc {
  return {
    tree,
    username: options.username ?? "monitor",
    password: options.password ?? "simulated",
    token: options.token,
    maxSessions: options.maxSessions ?? Infinity,
    sessionTimeoutMs: options.sessionTimeoutMs ?? 1_800_000,
    requestMs: options.requestMs ?? 0,
    documentMs: options.documentMs ?? 0,
    pageSize: options.pageSize || Infinity,
    etags: options.etags ?? true,
    faultPaths: options.faultPaths,
    intercept: options.intercept,
    sessions: new Map(),
    stats: { requests: 0, logins: 0, badLogins: 0, handshakes: 0, peak: 0, bytes: 0 },
  };
}

function toExchange(request: IncomingMessage, response: ServerResponse): Exchange {
  const [path = "", ...rest] = (request.url ?? "").split("?");
  return { method: request.method ?? "GET", path: withoutSlash(path), query: rest.join("?"), request, response };
}

/** Serves a tree over HTTPS as a BMC would. The tree is not copied, and the simulator never changes it. */
export async function startSimulator(tree: Tree, options: SimulatorOptions = {}): Promise<Simulator> {
  const faults = new Set(options.faults);
  const tls: ServerOptions = { ...(await selfSignedCertificate()) };
  for (const name of faults) {
    if (!isFaultName(name)) throw new Error(`Unknown fault "${name}". Choose from: ${Object.keys(FAULTS).join(", ")}.`);
    Object.assign(tls, FAULTS[name].tls);
  }
  Object.assign(tls, options.tls);
  const certificate = String(tls.cert);
  const fingerprint = new X509Certificate(certificate).fingerprint256;

  const bmc = createBmc(tree, options);
  const memories: FaultMemories = new Map();
  const streams: EventStreams = { open: new Set(), lastId: 0 };
  const log: LoggedRequest[] = [];
  const inSlot = pLimit(options.slots || Infinity);
  const pending = new Set<ServerResponse>();

  async function serve(exchange: Exchange): Promise<void> {
    const { method, path, query, response } = exchange;
    const entry: LoggedRequest = { method, path, query, status: 0 };
    if (options.keepLog ?? true) log.push(entry);
    bmc.stats.requests++;
    bmc.stats.peak = Math.max(bmc.stats.peak, pending.add(response).size);
    response.once("close", () => pending.delete(response));

    const reply: Answer | "handled" | "stream" =
      (await bmc.intercept?.(exchange)) ?? (await answer(bmc, exchange, activeFaults(faults, memories)));
    if (reply === "handled") return;
    if (reply !== "stream") {
      const delay = bmc.requestMs + bmc.documentMs * (reply.documents ?? 0);
      if (delay > 0) await inSlot(() => (response.destroyed ? undefined : sleep(delay, undefined, { ref: false })));
    }
    pending.delete(response);
    if (response.destroyed) return;
    if (reply === "stream") subscribe(streams, response);
    else bmc.stats.bytes += send(response, reply);
    entry.status = response.statusCode;
  }

  const server = createServer({ keepAliveTimeout: KEEP_ALIVE_MS, ...tls }, (request, response) => {
    serve(toExchange(request, response)).catch((error: unknown) => {
      if (response.headersSent) response.destroy();
      else send(response, failure(500, "InternalError", String(error)));
    });
  });
  // closeAllConnections() misses a socket that is still in its handshake.
  const sockets = new Set<Duplex>();
  server.on("connection", (socket) => {
    sockets.add(socket);
    socket.once("close", () => sockets.delete(socket));
  });
  server.on("secureConnection", () => bmc.stats.handshakes++);

  const host = options.host ?? "127.0.0.1";
  await once(server.listen(options.port ?? 0, host), "listening");
  const { port } = server.address() as AddressInfo;

  // The same object, not a copy: assigning to simulator.password must reach the service.
  return Object.assign(bmc, {
    url: `https://${isIPv6(host) ? `[${host}]` : host}:${port}`,
    port,
    certificate,
    fingerprint,
    log,
    faults,
    expireSessions: (): void => bmc.sessions.clear(),
    emit: (resourcePath: string): number => publish(streams, resourcePath),
    close: (): Promise<void> =>
      new Promise((resolve) => {
        server.close(() => resolve());
        for (const socket of sockets) socket.destroy();
      }),
  });
}
