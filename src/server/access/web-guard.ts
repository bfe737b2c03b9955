/** Holds every request to the web configuration. */
import type { TLSSocket } from "node:tls";
import type { Context, MiddlewareHandler, Next } from "hono";
import { auth } from "hono/utils/basic-auth";
import type { Users, WebConfig } from "../../config/web-config.ts";
import { roleOf, type Tokens } from "./admin-guard.ts";
import { certificateProblem } from "./client-certificate.ts";
import { requestBucket } from "./limits.ts";
import type { Logins, Verdict } from "./logins.ts";
import { bearerIn, bindingsOf, clientIn, onlyForAdmin, tooMany } from "./request.ts";

/** Kubernetes and Docker send neither a password nor a certificate. */
const PROBES = /^\/-\/(healthy|ready)$/;
/** These ask for the token themselves. A request has one Authorization header, so they cannot ask for a user too. */
const ADMIN_ROUTES = /^\/(api\/|-\/reload$)/;

export interface WebGuardOptions {
  readonly settings: () => WebConfig;
  readonly tokens: () => Tokens;
  readonly logins: Logins;
  readonly now: () => number;
}

export function webGuard({ settings, tokens, logins, now }: WebGuardOptions): MiddlewareHandler {
  const takeRequest = requestBucket(now);

  function logIn(c: Context, users: Users): Verdict | Promise<Verdict> {
    const [expected, bearer, basic] = [tokens().adminToken ?? tokens().viewerToken, bearerIn(c), auth(c.req.raw)];
    if (expected && bearer) return logins.token(expected, bearer, clientIn(c));
    return basic ? logins.user(users, basic.username, basic.password, clientIn(c)) : "wrong";
  }

  async function refusal(c: Context, { tls, users, rateLimit }: WebConfig): Promise<Response | undefined> {
    const problem = tls && certificateProblem(bindingsOf(c).incoming.socket as TLSSocket, tls.clients);
    // Only a new connection can bring another certificate.
    if (problem) return c.json({ error: problem }, 403, { connection: "close" });
    if (ADMIN_ROUTES.test(c.req.path)) return undefined;

    const role = bearerIn(c) && roleOf(c, tokens());
    if (role === "viewer" && users.size > 0) return onlyForAdmin(c);
    const verdict = users.size > 0 ? await logIn(c, users) : "right";
    if (verdict === "wrong") {
      const error = "The login is missing or wrong. Send a user from basic_auth_users, or the admin token.";
      return c.json({ error }, 401, { "www-authenticate": 'Basic realm="hw-exporter", charset="UTF-8"' });
    }
    if (verdict !== "right") return tooMany(c, "failed logins", verdict.waitMs);

    // After the login, so that strangers cannot use up the bucket.
    const waitMs = rateLimit && role !== "admin" ? takeRequest(rateLimit) : 0;
    return waitMs > 0 ? tooMany(c, "requests", waitMs) : undefined;
  }

  return async (c: Context, next: Next): Promise<Response | undefined> => {
    const config = settings();
    // Set beneath Hono, so that a route's own header of the same name wins.
    for (const [name, value] of Object.entries(config.headers)) bindingsOf(c).outgoing.setHeader(name, value);
    const refused = PROBES.test(c.req.path) ? undefined : await refusal(c, config);
    return refused ?? void (await next());
  };
}
