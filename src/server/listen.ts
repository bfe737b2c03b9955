/** Puts the routes on a socket. */
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { getRequestListener } from "@hono/node-server";
import type { Hono } from "hono";
import type { ListenAddress } from "../config/values.ts";
import { codeOf, InputError, messageOf } from "../input/errors.ts";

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

export async function listen(app: Hono, address: ListenAddress): Promise<Listener> {
  const server = createServer({ keepAliveTimeout: KEEP_ALIVE_MS }, getRequestListener(app.fetch));
  await once(server.listen(address.port, address.host), "listening").catch((error: unknown) => {
    throw listenError(address, error);
  });
  const host = !address.host || ["0.0.0.0", "::"].includes(address.host) ? "localhost" : address.host;
  return {
    url: `http://${host.includes(":") ? `[${host}]` : host}:${(server.address() as AddressInfo).port}`,
    close(): void {
      server.close();
      server.closeAllConnections();
    },
  };
}
