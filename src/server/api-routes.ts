/** The admin API. */
import { Hono } from "hono";
import type { Fleet } from "../fleet/fleet.ts";
import { writeRawPackage } from "../snapshot/raw-package.ts";

export function apiRoutes(fleet: Fleet): Hono {
  return new Hono().get("/export/json", (c) => {
    const snapshot = fleet.get(c.req.query("target") ?? "")?.snapshot;
    if (!snapshot) return c.json({ error: "There is no snapshot of such a target." }, 404);
    return c.body(writeRawPackage(snapshot), 200, { "content-type": "application/json" });
  });
}
