/** The admin API. */
import { Hono } from "hono";
import type { Fleet } from "../fleet/fleet.ts";
import { writeRawPackage } from "../snapshot/raw-package.ts";

export function apiRoutes(fleet: Fleet): Hono {
  return new Hono().get("/export/json", (c) => {
    const target = fleet.get(c.req.query("target") ?? "");
    if (!target) return c.json({ error: "There is no such target. Name one with ?target=NAME." }, 404);
    if (!target.snapshot) {
      const why = target.lastError?.advice ?? "its first crawl has not ended. Try again shortly.";
      return c.json({ error: `The target has no snapshot yet: ${why}` }, 404);
    }
    return c.body(writeRawPackage(target.snapshot), 200, { "content-type": "application/json" });
  });
}
