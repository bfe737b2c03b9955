/** What Prometheus asks for. No route here waits for a BMC. */
import { pipeline, Readable } from "node:stream";
import { createGzip, gzipSync } from "node:zlib";
import { type Context, Hono } from "hono";
import type { Fleet } from "../fleet/fleet.ts";
import type { Reloader } from "../fleet/reloader.ts";
import { fleetExposition, targetExposition } from "../fleet/series/exposition.ts";
import type { StatusFamily } from "../fleet/series/status.ts";
import { ownMetrics } from "./own-metrics.ts";

const TEXT_FORMAT = "text/plain; version=0.0.4; charset=utf-8";

function acceptsGzip(c: Context): boolean {
  return /(^|,)\s*gzip\s*(;\s*q=(?!0(\.0*)?\s*(,|$))[\d.]+\s*)?(,|$)/i.test(c.req.header("accept-encoding") ?? "");
}

function exposition(body: Uint8Array | ReadableStream, gzip: boolean): Response {
  return new Response(body, {
    headers: { "content-type": TEXT_FORMAT, vary: "Accept-Encoding", ...(gzip && { "content-encoding": "gzip" }) },
  });
}

export function metricsRoutes(fleet: Fleet, reloader: Reloader, status: readonly StatusFamily[]): Hono {
  const registry = ownMetrics({ fleet, reloader });

  async function* everything(): AsyncGenerator<Buffer> {
    await fleet.restored;
    yield* fleetExposition(fleet.all(), status, fleet.now());
    yield Buffer.from(await registry.metrics());
  }

  function wholeFleet(gzip: boolean): Response {
    const text = Readable.from(everything(), { objectMode: false });
    const body = gzip ? pipeline(text, createGzip({ level: 1 }), () => {}) : text;
    return exposition(Readable.toWeb(body) as ReadableStream, gzip);
  }

  return new Hono()
    .get("/metrics", (c) => {
      const [name, gzip] = [c.req.query("target"), acceptsGzip(c)];
      if (name === undefined) return wholeFleet(gzip);
      const target = fleet.forScrape(name, c.req.query("auth") || undefined);
      if ("problem" in target) return c.text(`${target.problem}\n`, target.status);
      return exposition(targetExposition(target, status, fleet.now(), gzip), gzip);
    })
    .get("/metrics/exporter", async (c) => {
      const text = Buffer.from(await registry.metrics());
      return exposition(acceptsGzip(c) ? gzipSync(text) : text, acceptsGzip(c));
    });
}
