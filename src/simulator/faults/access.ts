import { isResource, type Resource } from "../../snapshot/json.ts";
import { notFound } from "../reply.ts";
import { isLogin, SESSIONS_FULL, sessionsPath } from "../sessions.ts";
import { ROOT } from "../tree.ts";
import type { Fault, Outcome, Reply } from "../types.ts";

const STRAY_EVERY = 10;
const LOCK_AFTER = 3;

export const ACCESS_FAULTS = {
  "no-sessions": {
    description: "Has no session service, so only Basic authentication works.",
    request: ({ bmc, path }): Outcome =>
      path.startsWith(sessionsPath(bmc)) || path === `${ROOT}/SessionService` ? notFound(path) : undefined,
    document: (document, path): Resource => {
      if (path !== ROOT) return document;
      const { SessionService: _service, Links: links, ...root } = document;
      const { Sessions: _sessions, ...otherLinks } = isResource(links) ? links : ({} as Resource);
      return { ...root, Links: otherLinks };
    },
  },
  "sessions-full": {
    description: "Refuses every login with SessionLimitExceeded. Basic authentication still works.",
    request: ({ bmc, method, path }): Outcome => (isLogin(bmc, method, path) ? SESSIONS_FULL : undefined),
  },
  "absolute-location": {
    description: "Gives a new session's Location as a full URL, under a host name that does not resolve.",
    reply: (reply): Reply => {
      const location = reply.headers?.location;
      return location ? { ...reply, headers: { ...reply.headers, location: `https://bmc.invalid${location}` } } : reply;
    },
  },
  "stray-401": {
    description: "Answers every tenth GET with 401 and a broken body, though the session stays valid.",
    request: ({ method, memory }): Outcome =>
      method === "GET" && ++memory.count % STRAY_EVERY === 0 ? { status: 401, body: '{"error": {"code": ' } : undefined,
  },
  "lock-out": {
    description: "After three wrong passwords in a row, refuses the right one too.",
    password: (correct, { memory }): boolean => {
      if (memory.count >= LOCK_AFTER) return false;
      memory.count = correct ? 0 : memory.count + 1;
      return correct;
    },
  },
} satisfies Record<string, Fault>;
