import type { Context, MiddlewareHandler, Next } from "hono";
import type { Secret } from "../collect/secret.ts";

/** Lets only requests with the admin token through. The token is asked for each time, since a reload may change it. */
export function adminGuard(token: () => Secret | undefined): MiddlewareHandler {
  return async (c: Context, next: Next): Promise<Response | undefined> => {
    const expected = token();
    const given = /^Bearer +(.+)$/i.exec(c.req.header("authorization") ?? "")?.[1] ?? "";
    if (expected?.matches(given)) return void (await next());
    const error = expected
      ? "The admin token is missing or wrong. Send it as Authorization: Bearer TOKEN."
      : "The admin API is off. Set admin.token_file in the configuration, or HW_EXPORTER_ADMIN_TOKEN with --target.";
    return c.json({ error }, 401, { "www-authenticate": "Bearer" });
  };
}
