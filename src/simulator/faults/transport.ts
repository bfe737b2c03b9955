import { isIP, type Socket } from "node:net";
import { failure } from "../reply.ts";
import type { Fault, Outcome } from "../types.ts";

const DRIP_MS = 100;
const REQUESTS_PER_SOCKET = 4;

const served = new WeakMap<Socket, number>();

export const TRANSPORT_FAULTS = {
  "old-tls": {
    description: "Speaks only TLS 1.0 and 1.1. Takes effect at start-up only.",
    tls: { minVersion: "TLSv1", maxVersion: "TLSv1.1", ciphers: "DEFAULT@SECLEVEL=0" },
  },
  hang: {
    description: "Accepts a request and never answers.",
    request: (): Outcome => "handled",
  },
  drip: {
    description: "Starts a reply, then sends a space every 100 ms without end.",
    request: ({ response }): Outcome => {
      response.writeHead(200, { "content-type": "application/json" }).write("{");
      const timer = setInterval(() => (response.destroyed ? clearInterval(timer) : response.write(" ")), DRIP_MS);
      timer.unref();
      return "handled";
    },
  },
  reset: {
    description: "Closes the connection instead of answering.",
    request: ({ request }): Outcome => {
      request.socket.destroy();
      return "handled";
    },
  },
  garbage: {
    description: "Answers with bytes that are not HTTP.",
    request: ({ request }): Outcome => {
      request.socket.end("\u0000\u0007 watchdog: web server restarted\r\n\r\n");
      return "handled";
    },
  },
  "drop-kept-sockets": {
    description: "Closes a kept connection under a GET once it has served four requests.",
    request: ({ method, request: { socket } }): Outcome => {
      const count = served.get(socket) ?? 0;
      served.set(socket, count + 1);
      if (count < REQUESTS_PER_SOCKET || method !== "GET") return undefined;
      socket.destroy();
      return "handled";
    },
  },
  rebooting: {
    description: "Forgets every session, answers 503 with no Retry-After, and closes the connection.",
    request: ({ bmc }): Outcome => {
      bmc.sessions.clear();
      return failure(503, "ServiceInUnknownState", "The service is starting.", { connection: "close" });
    },
  },
  busy: {
    description: "Answers 503 with Retry-After: 1.",
    request: (): Outcome =>
      failure(503, "ServiceTemporarilyUnavailable", "The service is busy.", { "retry-after": "1" }),
  },
  "reject-host-name": {
    description: "Answers 400 unless the Host header is an IP address, as iDRAC does for a name it does not know.",
    request: ({ request }): Outcome => {
      const host = (request.headers.host ?? "").replace(/:\d+$/, "").replace(/^\[|\]$/g, "");
      if (isIP(host)) return undefined;
      return { status: 400, headers: { "content-type": "text/html" }, body: "<html><h1>Bad Request</h1></html>" };
    },
  },
  "redirect-to-slash": {
    description: "Redirects a path to itself with a trailing slash: 301 for GET, 308 for POST and the rest.",
    request: ({ method, path, query, request }): Outcome => {
      if (request.url?.startsWith(`${path}/`)) return undefined;
      return { status: method === "GET" ? 301 : 308, headers: { location: `${path}/${query && `?${query}`}` } };
    },
  },
} satisfies Record<string, Fault>;
