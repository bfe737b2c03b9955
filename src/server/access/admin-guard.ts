import type { Context, MiddlewareHandler, Next } from "hono";
import type { Config } from "../../config/config.ts";
import type { Role } from "../api/types.ts";
import type { Logins } from "./logins.ts";
import { bearerIn, clientIn, onlyForAdmin, tooMany } from "./request.ts";

export type Tokens = Pick<Config, "adminToken" | "viewerToken">;

export function roleOf(c: Context, { adminToken, viewerToken }: Tokens): Role | undefined {
  const given = bearerIn(c) ?? "";
  return adminToken?.matches(given) ? "admin" : viewerToken?.matches(given) ? "viewer" : undefined;
}

/**
 * Lets requests with the admin token through, and those with the viewer token that only read. The tokens are asked for
 * each time, since a reload may change them.
 */
export function adminGuard(tokens: () => Tokens, logins: Logins): MiddlewareHandler {
  return async (c: Context, next: Next): Promise<Response | undefined> => {
    if (roleOf(c, tokens()) === "viewer")
      return c.req.method === "GET" || c.req.method === "HEAD" ? void (await next()) : onlyForAdmin(c);
    const { adminToken, viewerToken } = tokens();
    const [expected, given] = [adminToken ?? viewerToken, bearerIn(c)];
    const verdict = expected && given ? logins.token(expected, given, clientIn(c)) : "wrong";
    if (verdict === "right") return void (await next());
    if (verdict !== "wrong") return tooMany(c, "failed logins", verdict.waitMs);
    const error = expected
      ? `The ${viewerToken ? "" : "admin "}token is missing or wrong. Send it as Authorization: Bearer TOKEN.`
      : "The admin API is off. Set admin.token_file in the configuration, or HW_EXPORTER_ADMIN_TOKEN with --target.";
    return c.json({ error }, 401, { "www-authenticate": "Bearer" });
  };
}
