/** The Redfish service: one request in, one reply out. Sockets, queues and delays are in bmc.ts. */

import { createHash } from "node:crypto";
import type { Resource } from "../snapshot/json.ts";
import { streamPath } from "./events.ts";
import { expand, parseExpansion } from "./expand.ts";
import { type ActiveFault, actsOn } from "./faults.ts";
import { EVERYTHING, page, parseRange } from "./paging.ts";
import { failure, notFound } from "./reply.ts";
import {
  authenticate,
  dropIdleSessions,
  isLogin,
  login,
  logout,
  sessionDocument,
  UNAUTHORIZED,
  type Verdict,
} from "./sessions.ts";
import { find, membersOf, ROOT } from "./tree.ts";
import type { Bmc, Exchange, Reply } from "./types.ts";

export interface Answer extends Reply {
  /** How many documents the body holds. */
  readonly documents?: number;
}

const PUBLIC_PATHS = new Set(["/redfish", ROOT, `${ROOT}/odata`]);
const PARAMETERS = new Set(["$expand", "$skip", "$top"]);
const VERSIONS: Resource = { v1: `${ROOT}/` };

/** "stream" asks the caller to keep the response open for events. */
export async function answer(
  bmc: Bmc,
  exchange: Exchange,
  faults: readonly ActiveFault[],
): Promise<Answer | "handled" | "stream"> {
  const here = faults.filter(({ fault }) => actsOn(fault, exchange.path, bmc));
  for (const { fault, memory } of here) {
    const outcome = fault.request?.({ ...exchange, bmc, memory });
    if (outcome) return outcome;
  }

  const verdict: Verdict = (correct) =>
    here.reduce((ok, { fault, memory }) => fault.password?.(ok, { ...exchange, bmc, memory }) ?? ok, correct);
  const routed = await route(bmc, exchange, faults, verdict);
  if (routed === "stream" || routed.body === undefined || (routed.status ?? 200) >= 300) return routed;

  let reply: Reply = routed;
  for (const { fault, memory } of here) reply = fault.reply?.(reply, { ...exchange, bmc, memory }) ?? reply;
  return { ...routed, ...reply };
}

async function route(
  bmc: Bmc,
  exchange: Exchange,
  faults: readonly ActiveFault[],
  verdict: Verdict,
): Promise<Answer | "stream"> {
  const { method, path, query, request } = exchange;
  const version = request.headers["odata-version"];
  if (version !== undefined && version !== "4.0") return failure(412, "HeaderInvalid", "OData-Version must be 4.0.");

  dropIdleSessions(bmc);
  if (isLogin(bmc, method, path)) return login(bmc, request, verdict);

  const reads = method === "GET" || method === "HEAD";
  // An expanded root would give away documents that are not public.
  const open = reads && PUBLIC_PATHS.has(path) && query === "";
  if (!open && !authenticate(bmc, request, verdict)) return UNAUTHORIZED;

  if (method === "DELETE" && logout(bmc, path)) return { status: 204 };
  if (method === "GET" && path === streamPath(bmc.tree)) return "stream";
  const document = lookUp(bmc, path, faults);
  if (!document) return notFound(path);
  if (!reads) return failure(405, "OperationNotAllowed", "This resource is read-only.", { allow: "GET, HEAD" });
  return present(bmc, document, exchange, faults);
}

function lookUp(bmc: Bmc, path: string, faults: readonly ActiveFault[]): Resource | undefined {
  let document = sessionDocument(bmc, path) ?? find(bmc.tree, path) ?? (path === "/redfish" ? VERSIONS : undefined);
  for (const { fault } of faults) document ??= fault.extra && find(fault.extra, path);
  for (const { fault } of faults) {
    if (document && fault.document && actsOn(fault, path, bmc)) document = fault.document(document, path, bmc);
  }
  return document;
}

/** Applies the query to a document: paging first, so that only the members of one page are expanded. */
function present(bmc: Bmc, document: Resource, exchange: Exchange, faults: readonly ActiveFault[]): Answer {
  const { path, query, request } = exchange;
  const parameters = new URLSearchParams(query);
  const asked = parameters.get("$expand");
  const expansion = asked === null ? undefined : parseExpansion(asked, bmc.tree[ROOT]);
  const range = parseRange(query);
  if (
    expansion === "unsupported" ||
    [...parameters.keys()].some((key) => key.startsWith("$") && !PARAMETERS.has(key))
  ) {
    return failure(501, "QueryNotSupported", "This service does not support that query.");
  }
  if (expansion === "invalid" || !range) return failure(400, "QueryParameterOutOfRange", "A query value is not valid.");

  let shown = page(document, path, query, range, bmc.pageSize);
  for (const { fault, memory } of faults) {
    if (fault.page && membersOf(shown) && actsOn(fault, path, bmc))
      shown = fault.page(shown, { ...exchange, bmc, memory });
  }

  let documents = 1;
  if (expansion) {
    shown = expand(shown, expansion, (target) => {
      const found = lookUp(bmc, target, faults);
      if (found) documents++;
      return found && page(found, target, "", EVERYTHING, bmc.pageSize);
    });
  }

  const body = JSON.stringify(shown);
  if (!bmc.etags) return { body, documents };
  const etag = `W/"${createHash("sha1").update(body).digest("hex").slice(0, 16)}"`;
  const unchanged = request.headers["if-none-match"]?.includes(etag.slice("W/".length));
  return unchanged ? { status: 304, headers: { etag }, documents } : { headers: { etag }, body, documents };
}
