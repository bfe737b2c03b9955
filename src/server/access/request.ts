/** What the guards read from a request, and the answer that they share. */
import type { HttpBindings } from "@hono/node-server";
import type { Context } from "hono";
import { clientOf } from "./limits.ts";

export function bindingsOf(c: Context): HttpBindings {
  return c.env as HttpBindings;
}

/** Forwarding headers are ignored, since anyone can send them. */
export function clientIn(c: Context): string {
  return clientOf(bindingsOf(c).incoming.socket.remoteAddress);
}

export function bearerIn(c: Context): string | undefined {
  return /^Bearer +(.+)$/i.exec(c.req.header("authorization") ?? "")?.[1];
}

export function tooMany(c: Context, what: string, waitMs: number): Response {
  const seconds = String(Math.ceil(waitMs / 1000));
  return c.json({ error: `Too many ${what}. Try again in ${seconds} s.` }, 429, { "retry-after": seconds });
}

export function onlyForAdmin(c: Context): Response {
  return c.json({ error: "The viewer token may only GET under /api. This needs the admin token." }, 403);
}
