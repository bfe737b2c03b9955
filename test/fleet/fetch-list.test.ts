/** The client of HTTP discovery, against nock. */
import nock from "nock";
import { afterAll, afterEach, beforeAll, expect, test } from "vitest";
import { fetchList } from "../../src/fleet/lists/fetch-list.ts";
import { MAX_TEXT_FILE_BYTES } from "../../src/input/text.ts";
import { configOf } from "../support/daemon.ts";

const ORIGIN = "https://netbox.test";

const fetched = (more = {}) =>
  fetchList(configOf({ target_urls: [{ url: `${ORIGIN}/sd?key=hunter2`, ...more }] }).targetUrls[0]);
const server = (options) => nock(ORIGIN, options).get("/sd?key=hunter2");

beforeAll(() => nock.disableNetConnect());
afterEach(() => {
  nock.abortPendingRequests();
  nock.cleanAll();
});
afterAll(() => nock.restore());

test.each([
  [{ authorization: { type: "Token", credentials: "abc" } }, "Token abc"],
  [{ authorization: { credentials: "abc" } }, "Bearer abc"],
  [{ basic_auth: { username: "a", password: "b" } }, "Basic YTpi"],
])("%j is sent as %s, with Prometheus's headers", async (settings, authorization) => {
  const reqheaders = { authorization, accept: "application/json", "x-prometheus-refresh-interval-seconds": "300" };
  server({ reqheaders }).reply(200, "[]");
  expect(await fetched({ ...settings, refresh_interval: "5m" })).toBe("[]");
});

test("a reply may be a file as Windows saves it", async () => {
  server().reply(200, Buffer.from('\ufeff["Köln"]', "utf16le"));
  expect(await fetched()).toBe('["Köln"]');
});

test("a redirect is followed within the origin, and nowhere else", async () => {
  server().reply(301, "", { location: "/sd/" }).get("/sd/").reply(200, "[]");
  expect(await fetched()).toBe("[]");
  const other = nock("https://other.test").get("/").reply(200, "[]");
  server().reply(302, "", { location: "https://other.test/" });
  await expect(fetched()).rejects.toThrow("redirects to another origin");
  expect(other.isDone()).toBe(false);
});

test.each([
  ["a refusal", () => server().reply(403, "bad key hunter2"), "answered 403. Check the authorization"],
  ["an outage", () => server().reply(502, "[]"), "answered 502"],
  ["a broken connection", () => server().replyWithError("socket hang up"), "cannot be read: socket hang up"],
  ["a circle", () => server().times(4).reply(302, "", { location: "/sd?key=hunter2" }), "or too often"],
  ["a flood", () => server().reply(200, Buffer.alloc(MAX_TEXT_FILE_BYTES + 1, " ")), "larger than the limit"],
  ["silence", () => server().delay(60_000).reply(200, "[]"), "no whole reply came within 20 ms", { timeout: "20ms" }],
])("%s is named, with no secret", async (_, arrange, message, settings = {}) => {
  arrange();
  await expect(fetched(settings)).rejects.toThrow(new RegExp(`^${ORIGIN}/sd: (?!.*hunter2).*${message}`));
});
