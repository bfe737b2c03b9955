import type { OutgoingHttpHeaders, ServerResponse } from "node:http";
import type { Reply } from "./types.ts";

/** A Redfish error. `key` is a message of the Base registry. */
export function failure(status: number, key: string, message: string, headers: OutgoingHttpHeaders = {}): Reply {
  const code = `Base.1.16.${key}`;
  const details = [{ MessageId: code, Message: message, MessageSeverity: "Critical" }];
  return { status, headers, body: JSON.stringify({ error: { code, message, "@Message.ExtendedInfo": details } }) };
}

export function notFound(path: string): Reply {
  return failure(404, "ResourceMissingAtURI", `There is no resource at ${path}.`);
}

export function bodyBytes({ body }: Reply): Uint8Array {
  if (body instanceof Uint8Array) return body;
  if (body === undefined) return new Uint8Array();
  return Buffer.from(typeof body === "string" ? body : JSON.stringify(body));
}

/** Returns the size of the body. */
export function send(response: ServerResponse, reply: Reply): number {
  const body = bodyBytes(reply);
  response.statusCode = reply.status ?? 200;
  response.setHeader("odata-version", "4.0");
  if (body.length > 0) response.setHeader("content-type", "application/json; charset=utf-8");
  for (const [name, value] of Object.entries(reply.headers ?? {})) {
    if (value !== undefined) response.setHeader(name, value);
  }
  response.end(body);
  return body.length;
}
