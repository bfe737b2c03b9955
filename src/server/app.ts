/** All routes. */
import { Hono } from "hono";
import type { Logger } from "pino";
import type { WebConfig } from "../config/web-config.ts";
import type { Fleet } from "../fleet/fleet.ts";
import type { Reloader } from "../fleet/reloader.ts";
import { MONITOR_HW_FAMILIES, STATUS_FAMILIES, SUMMARY_FAMILIES } from "../fleet/series/status.ts";
import { adminGuard, type Tokens } from "./access/admin-guard.ts";
import { Logins } from "./access/logins.ts";
import { webGuard } from "./access/web-guard.ts";
import type { WebSettings } from "./access/web-settings.ts";
import { apiRoutes } from "./api/routes.ts";
import type { Services } from "./api/services.ts";
import { consoleRoutes } from "./console-routes.ts";
import { metricsRoutes } from "./metrics-routes.ts";
import { sdRoute } from "./sd-route.ts";

export interface AppOptions {
  readonly fleet: Fleet;
  readonly services: Services;
  readonly reloader: Reloader;
  readonly web: WebSettings;
  readonly log: Logger;
  /** Adds monitor-hw's two metrics about its own age. */
  readonly monitorHw?: boolean;
}

export function createApp({ fleet, services, reloader, web, log, monitorHw }: AppOptions): Hono {
  const app = new Hono();
  const status = [...SUMMARY_FAMILIES, ...STATUS_FAMILIES, ...(monitorHw ? MONITOR_HW_FAMILIES : [])];
  const tokens = (): Tokens => fleet.config;
  const now = (): number => fleet.now();
  const logins = new Logins(now, log);
  const guard = adminGuard(tokens, logins);
  app.use(webGuard({ settings: (): WebConfig => web.current, tokens, logins, now }));
  app.route("/", metricsRoutes(fleet, reloader, status));
  app.route("/", sdRoute(fleet));
  app.route(
    "/",
    consoleRoutes(() => tokens().adminToken ?? tokens().viewerToken),
  );
  app.get("/-/healthy", (c) => c.text("Healthy.\n"));
  app.get("/-/ready", (c) => (fleet.isReady ? c.text("Ready.\n") : c.text("Reading stored snapshots.\n", 503)));
  app.on(["POST", "PUT"], "/-/reload", guard, (c) => {
    const mistake = reloader.reload();
    return mistake === undefined
      ? c.text("Reloaded.\n")
      : c.json({ error: `The old configuration stays in force: ${mistake}` }, 500);
  });
  app.use("/api/*", guard);
  app.route("/api", apiRoutes(services));
  app.onError((error, c) => {
    log.error({ err: error, path: c.req.path }, "a request failed");
    return c.json({ error: "Unexpected error. The exporter's log has the details." }, 500);
  });
  return app;
}
