/** All routes. */
import { Hono } from "hono";
import type { Logger } from "pino";
import type { Fleet } from "../fleet/fleet.ts";
import { MONITOR_HW_FAMILIES, STATUS_FAMILIES } from "../fleet/status.ts";
import { adminGuard } from "./admin-guard.ts";
import { apiRoutes } from "./api-routes.ts";
import { metricsRoutes } from "./metrics-routes.ts";

export interface AppOptions {
  readonly fleet: Fleet;
  readonly log: Logger;
  /** Adds monitor-hw's two metrics about its own age. */
  readonly monitorHw?: boolean;
}

export function createApp({ fleet, log, monitorHw }: AppOptions): Hono {
  const app = new Hono();
  app.route("/", metricsRoutes(fleet, monitorHw ? [...STATUS_FAMILIES, ...MONITOR_HW_FAMILIES] : STATUS_FAMILIES));
  app.get("/-/healthy", (c) => c.text("Healthy.\n"));
  app.get("/-/ready", (c) => c.text("Ready.\n"));
  app.use(
    "/api/*",
    adminGuard(() => fleet.config.adminToken),
  );
  app.route("/api", apiRoutes(fleet));
  app.onError((error, c) => {
    log.error({ err: error, path: c.req.path }, "a request failed");
    return c.json({ error: "Unexpected error. The exporter's log has the details." }, 500);
  });
  return app;
}
