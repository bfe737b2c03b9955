/** Puts the routes on sockets. */
import { once } from "node:events";
import { createServer, type RequestListener, type Server } from "node:http";
import { createServer as createSecureServer } from "node:https";
import type { AddressInfo } from "node:net";
import type { Duplex } from "node:stream";
import { getRequestListener } from "@hono/node-server";
import type { Hono } from "hono";
import type { ListenAddress } from "../config/values.ts";
import type { WebTls } from "../config/web-tls.ts";
import { codeOf, InputError, messageOf } from "../input/errors.ts";
import type { WebSettings } from "./access/web-settings.ts";

export interface Listener {
  /** Where a browser on this machine finds it. */
  readonly url: string;
  close(): void;
}

/** Longer than Prometheus's usual scrape interval, so that it keeps its connections. */
const KEEP_ALIVE_MS = 130_000;

export function listenError({ host = "", port }: ListenAddress, error: unknown): InputError {
  const cause = codeOf(error) === "EADDRINUSE" ? "the port is in use" : messageOf(error);
  return new InputError(`cannot listen on ${host}:${port}: ${cause}. Choose another address with --listen.`);
}

/** Follows the web configuration, so that new connections get a renewed certificate. */
function secureServer(handler: RequestListener, { context, clients }: WebTls, web: WebSettings): Server {
  const options = { ...context, keepAliveTimeout: KEEP_ALIVE_MS, requestCert: clients.asked };
  // The web guard judges the client's certificate.
  const server = createSecureServer({ ...options, rejectUnauthorized: false }, handler);
  // Unlike closeAllConnections(), this reaches those that are still in their handshake.
  const sockets = new Set<Duplex>();
  server.on("connection", (socket: Duplex) => sockets.add(socket.once("close", () => sockets.delete(socket))));
  web.onChange(({ tls }, { tls: old }) => {
    if (!tls) return;
    server.setSecureContext(tls.context);
    // Node reads this property at each connection, and has no method to set it.
    Object.assign(server, { requestCert: tls.clients.asked });
    if (tls.context.ca === old?.context.ca && tls.clients.asked === old?.clients.asked) return;
    // These were verified against the old issuers. One of them may first have to carry the answer to a reload.
    for (const socket of sockets) setImmediate(() => socket.destroy());
  });
  return server;
}

async function listenOn(app: Hono, address: ListenAddress, web: WebSettings): Promise<Listener> {
  const [handler, { tls }] = [getRequestListener(app.fetch), web.current];
  const server = tls ? secureServer(handler, tls, web) : createServer({ keepAliveTimeout: KEEP_ALIVE_MS }, handler);
  await once(server.listen(address.port, address.host), "listening").catch((error: unknown) => {
    throw listenError(address, error);
  });
  const host = !address.host || ["0.0.0.0", "::"].includes(address.host) ? "localhost" : address.host;
  const { port } = server.address() as AddressInfo;
  return {
    url: `${tls ? "https" : "http"}://${host.includes(":") ? `[${host}]` : host}:${port}`,
    close(): void {
      server.close();
      server.closeAllConnections();
    },
  };
}

/** On all of the addresses, or on none. */
export async function listen(app: Hono, addresses: readonly ListenAddress[], web: WebSettings): Promise<Listener[]> {
  const listeners: Listener[] = [];
  try {
    for (const address of addresses) listeners.push(await listenOn(app, address, web));
    return listeners;
  } catch (error) {
    for (const listener of listeners) listener.close();
    throw error;
  }
}
