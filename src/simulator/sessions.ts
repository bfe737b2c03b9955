import { randomBytes } from "node:crypto";
import type { IncomingMessage } from "node:http";
import { dig, type Resource, text } from "../snapshot/json.ts";
import { failure } from "./reply.ts";
import { link, ROOT, withMembers, withoutSlash } from "./tree.ts";
import type { Bmc, Reply, Session } from "./types.ts";

/** Turns "the password is correct" into "it is accepted", which a fault may overrule. */
export type Verdict = (correct: boolean) => boolean;

const MAX_LOGIN_BYTES = 16_384;

export const UNAUTHORIZED = failure(401, "NoValidSession", "The credentials are missing or wrong.", {
  "www-authenticate": 'Basic realm="Redfish"',
});
export const SESSIONS_FULL = failure(503, "SessionLimitExceeded", "No more sessions can be opened.");

export function sessionsPath(bmc: Bmc): string {
  return withoutSlash(text(bmc.tree[ROOT], "Links", "Sessions", "@odata.id")) || `${ROOT}/SessionService/Sessions`;
}

export function isLogin(bmc: Bmc, method: string, path: string): boolean {
  return method === "POST" && path === sessionsPath(bmc);
}

export function dropIdleSessions(bmc: Bmc): void {
  const oldest = Date.now() - bmc.sessionTimeoutMs;
  for (const [token, session] of bmc.sessions) if (session.lastUsed < oldest) bmc.sessions.delete(token);
}

function checkPassword(bmc: Bmc, correct: boolean, verdict: Verdict): boolean {
  const accepted = verdict(correct);
  if (!accepted) bmc.stats.badLogins++;
  return accepted;
}

export function authenticate(bmc: Bmc, { headers }: IncomingMessage, verdict: Verdict): boolean {
  const [scheme = "", credentials = ""] = (headers.authorization ?? "").split(" ");
  const token = headers["x-auth-token"] ?? (scheme.toLowerCase() === "bearer" ? credentials : undefined);
  if (typeof token === "string") {
    const session = bmc.sessions.get(token);
    if (session) session.lastUsed = Date.now();
    return session !== undefined || token === bmc.token;
  }
  if (scheme.toLowerCase() !== "basic") return false;
  const correct = Buffer.from(credentials, "base64").toString() === `${bmc.username}:${bmc.password}`;
  return checkPassword(bmc, correct, verdict);
}

async function readJson(request: IncomingMessage): Promise<unknown> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of request as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size <= MAX_LOGIN_BYTES) chunks.push(chunk);
  }
  try {
    return size > MAX_LOGIN_BYTES ? undefined : JSON.parse(Buffer.concat(chunks).toString());
  } catch {
    return undefined;
  }
}

function describe(bmc: Bmc, { path }: Session): Resource {
  return {
    "@odata.id": path,
    "@odata.type": "#Session.v1_6_0.Session",
    Id: path.slice(path.lastIndexOf("/") + 1),
    Name: "User Session",
    UserName: bmc.username,
  };
}

export async function login(bmc: Bmc, request: IncomingMessage, verdict: Verdict): Promise<Reply> {
  const body = await readJson(request);
  if (body === undefined) return failure(400, "MalformedJSON", "The request body is not JSON.");
  const correct = dig(body, "UserName") === bmc.username && dig(body, "Password") === bmc.password;
  if (!checkPassword(bmc, correct, verdict)) return UNAUTHORIZED;
  if (bmc.sessions.size >= bmc.maxSessions) return SESSIONS_FULL;

  bmc.stats.logins++;
  const token = randomBytes(16).toString("hex");
  const session = { path: `${sessionsPath(bmc)}/${bmc.stats.logins}`, lastUsed: Date.now() };
  bmc.sessions.set(token, session);
  const headers = { "x-auth-token": token, location: session.path };
  return { status: 201, headers, body: JSON.stringify(describe(bmc, session)) };
}

/** Whether there was a session at that path. */
export function logout(bmc: Bmc, path: string): boolean {
  for (const [token, session] of bmc.sessions) if (session.path === path) return bmc.sessions.delete(token);
  return false;
}

/** The live sessions and their collection, which no recorded tree can hold. */
export function sessionDocument(bmc: Bmc, path: string): Resource | undefined {
  const collection = sessionsPath(bmc);
  if (!path.startsWith(collection)) return undefined;
  const sessions = [...bmc.sessions.values()];
  if (path === collection) {
    const head = { "@odata.id": path, "@odata.type": "#SessionCollection.SessionCollection", Name: "Sessions" };
    return withMembers(
      head,
      sessions.map((session) => link(session.path)),
    );
  }
  const session = sessions.find((candidate) => candidate.path === path);
  return session && describe(bmc, session);
}
