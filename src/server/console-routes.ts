/** The web console's files. They hold no data: the page gets all of that from the API, with the admin token. */
import { readFile } from "node:fs/promises";
import { type Context, Hono } from "hono";
import { etag } from "hono/etag";
import type { Secret } from "../collectors/secret.ts";

/** src/server and dist/server are equally deep. */
const FOLDER = new URL("../../dist/web/", import.meta.url);

const ASSETS: Readonly<Record<string, string>> = {
  "main.js": "text/javascript",
  "style.css": "text/css",
  "icon.svg": "image/svg+xml",
};

const POLICY = [
  ...["default-src", "base-uri", "form-action", "frame-ancestors", "trusted-types"].map((name) => `${name} 'none'`),
  ...["script-src", "style-src", "img-src", "connect-src"].map((name) => `${name} 'self'`),
  // With no policy allowed, the browser refuses to parse any string as HTML.
  "require-trusted-types-for 'script'",
].join("; ");

function send(c: Context, text: string, type: string): Response {
  return c.body(text, 200, {
    "content-type": `${type}; charset=utf-8`,
    "content-security-policy": POLICY,
    "x-content-type-options": "nosniff",
    "x-frame-options": "DENY",
    "referrer-policy": "no-referrer",
    "cache-control": "no-cache",
  });
}

function read(file: string): Promise<string> {
  return readFile(new URL(file, FOLDER), "utf8");
}

export function consoleRoutes(token: () => Secret | undefined): Hono {
  const routes = new Hono().get("/", async (c) => {
    const page = await read("index.html");
    return send(c, token() ? page : page.replace('data-api="on"', 'data-api="off"'), "text/html");
  });
  for (const [file, type] of Object.entries(ASSETS))
    routes.get(`/console/${file}`, etag(), async (c) => send(c, await read(file), type));
  return routes;
}
