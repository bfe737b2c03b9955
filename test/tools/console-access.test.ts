/** Getting into the console: tokens, proxies and shards. */
import { once } from "node:events";
import { createServer, request } from "node:http";
import { expect, onTestFinished, test } from "vitest";
import { ownerOf, parseShard } from "../../src/config/shard.ts";
import { daemonWith, hashOf } from "../server/web-support.ts";
import { ADMIN_TOKEN, bmcOf, daemonOn } from "../support/daemon.ts";
import { card, downloadBy, follow, go, press, shows, signedIn, useBrowser } from "./console-support.ts";

const openTab = useBrowser();
const DEEP_LINK = "#/machine/db1/raw/Systems/1/Storage/RAID1/Drives/Bay5";
const oneMachine = async () => daemonOn({ db1: await bmcOf("failed-drive") });

async function typeToken(page, token) {
  await page.getByLabel("Admin or viewer token").fill(token);
  await page.keyboard.press("Enter");
}

test("a token in the address leaves it and the history, and stays in that tab alone", async () => {
  const daemon = await oneMachine();
  const page = await openTab(signedIn(daemon));
  await follow(page, "db1");
  await page.reload();
  await shows(card(page, "Problems"), "Bay 5");
  const { entries } = await (await page.context().newCDPSession(page)).send("Page.getNavigationHistory");
  expect(entries.map(({ url }) => url)).toEqual(["about:blank", `${daemon.url}/#/`, `${daemon.url}/#/machine/db1`]);
  expect(await page.context().storageState()).toEqual({ cookies: [], origins: [] });

  const other = await page.context().newPage();
  await other.goto(daemon.url);
  await shows(other.locator("h1"), "Sign in");
  await press(page, "Sign out");
  await page.reload();
  await shows(page.locator("h1"), "Sign in");
});

test("a deep link survives wrong tokens, the right one, and a pasted link", async () => {
  const { url } = await oneMachine();
  const page = await openTab(`${url}/${DEEP_LINK}`, { expected: /status of 401/ });
  await typeToken(page, "пароль");
  await shows(page.getByRole("alert"), "plain ASCII");
  await typeToken(page, "wrong");
  await shows(page.getByRole("alert"), "refused that token");
  await typeToken(page, ADMIN_TOKEN);
  await shows(card(page, "Problems"), "Bay 5", "OH12M80515");

  await press(page, "Sign out");
  await go(page, `#token=${ADMIN_TOKEN}`);
  await shows(card(page, "Problems"), "OH12M80515");
  expect(page.url()).toBe(`${url}/${DEEP_LINK}`);
});

test("with no token configured, it says how to set one and links to the metrics", async () => {
  const page = await openTab((await daemonOn({}, { admin: undefined })).url);
  await shows(page.locator("main"), "token_file", "HW_EXPORTER_ADMIN_TOKEN");
  const metrics = await page.getByRole("link", { name: "/metrics" }).evaluate(({ href }) => href);
  expect(await (await fetch(metrics)).text()).toContain("hw_exporter_build_info");
});

test("with users in the web configuration, it takes a user and then the token", async () => {
  const bmcs = { db1: await bmcOf("failed-drive") };
  const { url } = await daemonWith({ basic_auth_users: { ops: hashOf("secret") } }, { bmcs });
  expect((await fetch(url)).status).toBe(401);
  const page = await openTab(`${url}/${DEEP_LINK}`, { httpCredentials: { username: "ops", password: "secret" } });
  await typeToken(page, ADMIN_TOKEN);
  await shows(card(page, "Problems"), "OH12M80515");
});

test("it works under a path prefix, and says when the exporter is gone", async () => {
  const daemon = await oneMachine();
  let isCut = false;
  const proxy = createServer(({ url, method, headers }, response) => {
    if (isCut || !url.startsWith("/ops/hw/")) return void response.writeHead(isCut ? 502 : 404).end("<h1>No</h1>");
    request(daemon.url + url.slice("/ops/hw".length), { method, headers }, (reply) =>
      reply.pipe(response.writeHead(reply.statusCode, reply.headers)),
    )
      .on("error", () => response.destroy())
      .end();
  }).listen(0, "127.0.0.1");
  await once(proxy, "listening");
  onTestFinished(() => void proxy.close());

  const url = `http://127.0.0.1:${proxy.address().port}/ops/hw`;
  const page = await openTab(signedIn({ url }), { expected: /status of 502/ });
  await follow(page, "db1");
  await shows(card(page, "Problems"), "OH12M80515");
  expect((await downloadBy(page, "Download CSV")).name).toContain("LK41S00962");
  expect(page.url()).toBe(`${url}/#/machine/db1`);

  isCut = true;
  await shows(page.getByRole("alert"), "This page is out of date", "HTTP 502");
  isCut = false;
  await page.getByRole("alert").waitFor({ state: "detached" });
});

test("a shard says that it is one, and where another's target is", async () => {
  const owner = ownerOf("db1", 2);
  const daemon = await daemonOn({}, {}, { shard: parseShard(`${1 - owner}/2`) });
  const page = await openTab(signedIn(daemon), { expected: /status of 404/ });
  await shows(page.locator("body"), `Shard ${1 - owner} of 2`, "one shard of 2", "There are no targets");
  await go(page, DEEP_LINK);
  await shows(page.locator("main"), `belongs to shard ${owner}`);
});
