/** The admin API, to be mounted at /api. */
import { type Context, Hono, type Next } from "hono";
import { compress } from "hono/compress";
import { HTTPException } from "hono/http-exception";
import { NoRoomError } from "../../fleet/one-off/saved.ts";
import { InputError } from "../../input/errors.ts";
import { suggest } from "../../input/schema.ts";
import { roleOf } from "../access/admin-guard.ts";
import { browseRoutes } from "./browse-routes.ts";
import { certificateRoutes } from "./certificate-routes.ts";
import { exportRoutes } from "./export-routes.ts";
import { fleetRoutes } from "./fleet-routes.ts";
import { historyRoutes } from "./history-routes.ts";
import { jobRoutes } from "./job-routes.ts";
import { OPENAPI, type Operation, PATHS } from "./openapi.ts";
import { refusal } from "./requests.ts";
import type { Services } from "./services.ts";
import { targetRoutes } from "./target-routes.ts";
import type { ErrorReply, RoleReply } from "./types.ts";

/** A misspelt `anonymize` must not give a file that is taken for anonymous. */
function checkParameters(c: Context, { parameters = [] }: Operation): void {
  const known = parameters.filter((parameter) => parameter.in === "query").map(({ name }) => name);
  for (const [name, values] of Object.entries(c.req.queries())) {
    if (!known.includes(name)) {
      const cure = known.length > 0 ? suggest(name, known) : "This route takes none.";
      throw refusal(400, `The parameter "${name.slice(0, 100)}" is not known. ${cure}`);
    }
    const isList = parameters.some((parameter) => parameter.name === name && parameter.schema.type === "array");
    if (values.length > 1 && !isList)
      throw refusal(400, `The parameter "${name}" is given more than once. Give one value.`);
  }
}

function asReply(error: Error, c: Context): Response {
  if (!(error instanceof HTTPException || error instanceof InputError)) throw error;
  const status = error instanceof HTTPException ? error.status : error instanceof NoRoomError ? 409 : 400;
  return c.json({ error: error.message } satisfies ErrorReply, status);
}

export function apiRoutes(services: Services): Hono {
  const api = new Hono().onError(asReply);
  api.use(async (c: Context, next: Next) => {
    await next();
    c.res.headers.set("cache-control", "no-store");
    c.res.headers.set("x-content-type-options", "nosniff");
  });
  // An open console asks for these every few seconds, and for a large fleet they are megabytes.
  for (const path of ["/targets", "/fleet/*"]) api.use(path, compress({ encoding: "gzip" }));
  for (const [path, operations] of Object.entries(PATHS)) {
    api.use(path.slice("/api".length).replace(/\{(\w+)\}/g, ":$1"), (c: Context, next: Next) => {
      const operation = operations[c.req.method === "HEAD" ? "get" : c.req.method.toLowerCase()];
      if (!operation) {
        const allowed = Object.keys(operations).join(", ").toUpperCase();
        c.header("allow", allowed);
        throw refusal(405, `This route does not take ${c.req.method}. Use ${allowed}.`);
      }
      checkParameters(c, operation);
      return next();
    });
  }
  for (const routes of [
    targetRoutes,
    exportRoutes,
    browseRoutes,
    fleetRoutes,
    historyRoutes,
    jobRoutes,
    certificateRoutes,
  ])
    api.route("/", routes(services));
  api.get("/role", (c) => c.json({ role: roleOf(c, services.fleet.config) ?? "viewer" } satisfies RoleReply));
  api.get("/openapi.json", (c) => c.json(OPENAPI));
  return api.all("*", () => {
    throw refusal(404, "There is no such route. GET /api/openapi.json lists them.");
  });
}
