/** Describes a failed request for the operator: its reason, its cause and its cure. */

import { codeOf } from "../../../input/errors.ts";
import { dig, list, text } from "../../../snapshot/json.ts";
import { CollectError, canceled } from "../../errors.ts";
import { parseBody } from "./body.ts";
import type { Reply } from "./messages.ts";

const CHECK_ADDRESS = "Check the address and the port, and that the BMC is up and reachable from here.";
const MAX_RETRY_AFTER_MS = 10 * 60_000;

export function timedOut(ms: number): CollectError {
  return new CollectError("timeout", `the BMC did not answer within ${ms / 1000} s`, {
    cure: "Check that it is up and reachable. If it is only slow, raise timeout.",
  });
}

export function connectionClosed(): CollectError {
  return new CollectError("connect", "the BMC closed the connection", {
    cure: "It may be restarting. If it is old and always does this, set tls.legacy to true.",
  });
}

/** The socket was closed under the request, as a kept one may be at any time. */
export function isDroppedSocket(error: unknown): boolean {
  return ["UND_ERR_SOCKET", "ECONNRESET", "EPIPE"].includes(codeOf(error));
}

export function socketFailure(error: unknown, timeoutMs: number): CollectError {
  if (error instanceof CollectError) return error;
  const code = codeOf(error);
  if (["ABORT_ERR", "UND_ERR_HEADERS_TIMEOUT", "UND_ERR_BODY_TIMEOUT"].includes(code)) return timedOut(timeoutMs);
  if (code === "UND_ERR_DESTROYED" || code === "UND_ERR_CLOSED") return canceled();
  if (code === "UND_ERR_INVALID_ARG")
    return new CollectError("auth", "the token has a character that cannot go in a header", {
      cure: "Check it for line breaks.",
    });
  if (code === "ENOTFOUND" || code === "EAI_AGAIN")
    return new CollectError("dns", "the BMC's host name does not resolve", {
      cure: "Check the name, or use its IP address.",
    });
  if (code === "ECONNREFUSED")
    return new CollectError("connect", "the BMC refused the connection", { cure: CHECK_ADDRESS });
  if (isDroppedSocket(error)) return connectionClosed();
  if (/^ERR_SSL_(WRONG_VERSION_NUMBER|PACKET_LENGTH_TOO_LONG)$/.test(code)) {
    return new CollectError("tls", "the port does not speak TLS", {
      cure: "Check the port. For plain HTTP, start the address with http://.",
    });
  }
  if (code.startsWith("ERR_SSL") || code === "EPROTO") {
    return new CollectError("tls", `the TLS handshake failed (${code})`, {
      cure: "For an old BMC, set tls.legacy to true.",
    });
  }
  if (
    /^(HPE_|UND_ERR_(HEADERS_OVERFLOW|RES_CONTENT_LENGTH))/.test(code) ||
    (error instanceof Error && error.name === "HTTPParserError")
  ) {
    return new CollectError("bad_reply", "the reply is not valid HTTP", {
      cure: "Check that the address is that of a Redfish service.",
    });
  }
  return new CollectError("connect", `the BMC cannot be reached (${code || "no error code"})`, { cure: CHECK_ADDRESS });
}

/** The keys of the messages in a reply, such as "SessionLimitExceeded". Free text may contain a credential, so it is left out. */
export function messageKeys(reply: Reply): string[] {
  let body: unknown;
  try {
    body = parseBody(reply);
  } catch {
    return [];
  }
  const infos = [body, dig(body, "error")].flatMap((holder) => list(holder, "@Message.ExtendedInfo"));
  const ids = [...infos.map((info) => text(info, "MessageId") || text(info, "MessageID")), text(body, "error", "code")];
  return ids.flatMap((id) => /^\w+\.v?[\d._]+\.([A-Za-z]{1,64})$/.exec(id)?.[1] ?? []);
}

export function lacksLicence(reply: Reply): boolean {
  return messageKeys(reply).some((key) => /Licen[cs]e/.test(key));
}

function retryAfterMs(reply: Reply, now: number): number | undefined {
  const stated = reply.header("retry-after")?.trim() ?? "";
  // A date is by the BMC's clock, which may be far from ours.
  const ms = /^\d+$/.test(stated)
    ? Number(stated) * 1000
    : Date.parse(stated) - (Date.parse(reply.header("date") ?? "") || now);
  return Number.isNaN(ms) ? undefined : Math.min(Math.max(ms, 0), MAX_RETRY_AFTER_MS);
}

export function statusFailure(reply: Reply, now: number): CollectError {
  const { status } = reply;
  if ([404, 405, 410, 501].includes(status))
    return new CollectError("missing", `the BMC answered ${status}`, { status });
  const keys = messageKeys(reply);
  if (keys.includes("PasswordChangeRequired")) {
    return new CollectError("auth", "the BMC wants the account's password changed", {
      status,
      cure: "Change it on the BMC, and then in the auth.",
    });
  }
  const [key] = keys;
  const message = `the BMC answered ${status}${key ? ` (${key})` : ""}`;
  if ([429, 503, 504].includes(status)) {
    return new CollectError("busy", message, {
      status,
      retryAfterMs: retryAfterMs(reply, now),
      cure: "It is busy or starting. If this lasts, lower concurrency.",
    });
  }
  if (lacksLicence(reply)) {
    const cure = "The BMC needs a licence for this. Install one, or monitor the machine over IPMI.";
    return new CollectError("forbidden", message, { status, cure });
  }
  if (status === 401 || status === 403) {
    const cure = "Give the account a role that may read, such as ReadOnly.";
    return new CollectError("forbidden", message, { status, cure });
  }
  return new CollectError("http", message, {
    status,
    ...(status === 400 && { cure: "Some BMCs refuse a host name that is not their own: try the IP address." }),
  });
}
