import type { Context, MiddlewareHandler, Next } from "hono";
import type { Secret } from "../../collectors/secret.ts";
import type { Logins } from "./logins.ts";
import { bearerIn, clientIn, tooMany } from "./request.ts";

/** Lets only requests with the admin token through. The token is asked for each time, since a reload may change it. */
export function adminGuard(token: () => Secret | undefined, logins: Logins): MiddlewareHandler {
  return async (c: Context, next: Next): Promise<Response | undefined> => {
    const [expected, given] = [token(), bearerIn(c)];
    const verdict = expected && given ? logins.token(expected, given, clientIn(c)) : "wrong";
    if (verdict === "right") return void (await next());
    if (verdict !== "wrong") return tooMany(c, "failed logins", verdict.waitMs);
    const error = expected
      ? "The admin token is missing or wrong. Send it as Authorization: Bearer TOKEN."
      : "The admin API is off. Set admin.token_file in the configuration, or HW_EXPORTER_ADMIN_TOKEN with --target.";
    return c.json({ error }, 401, { "www-authenticate": "Bearer" });
  };
}
