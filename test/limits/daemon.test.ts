/** The limits that users meet in a running daemon. */
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { MAX_PAGES } from "../../src/collectors/redfish/crawl/pages.ts";
import { MAX_REPLY_BYTES } from "../../src/collectors/redfish/http/body.ts";
import { MAX_SAVED } from "../../src/fleet/one-off/saved.ts";
import { MIB } from "../../src/input/text.ts";
import { MAX_FAILURES } from "../../src/server/access/limits.ts";
import { ADMIN_TOKEN, bmcOf, eventually, specFor } from "../support/daemon.ts";
import { scrape } from "../support/exposition.ts";
import { METRICS_URL } from "../support/process.ts";
import { link, ROOT, valuesOf } from "../support/trees.ts";
import { expectWithinCap, startCapped, times } from "./support.ts";

const BOMB = Buffer.concat(Array(256).fill(gzipSync(Buffer.alloc(8 * MIB, " "))));

async function serve(bmcs, settings) {
  const daemon = startCapped(["serve", "--config", "c.yml"], { "c.yml": specFor(bmcs, settings) });
  return { ...daemon, url: await daemon.printed(METRICS_URL) };
}

const answering = (ending, reply) =>
  bmcOf("rack-classic", { intercept: (exchange) => (exchange.path.endsWith(ending) ? reply(exchange) : undefined) });

test("BMCs past every limit cost only their own documents", async () => {
  let made = 0;
  const bmcs = {
    sound: await bmcOf("failed-drive"),
    large: await answering("/Thermal", () => ({ body: Buffer.alloc(MAX_REPLY_BYTES + 1, " ") })),
    packed: await answering("/Thermal", () => ({ body: BOMB })),
    deep: await answering("/Thermal", () => ({ body: `{"a":${"[".repeat(100_000)}${"]".repeat(100_000)}}` })),
    wide: await answering("/Thermal", () => ({ body: `{"Fans":[${"{},".repeat(1_000_000)}{}]}` })),
    pages: await answering("/Memory", ({ path }) => ({
      body: { Members: [{ Id: ++made }], "Members@odata.nextLink": `${path}?page=${made}` },
    })),
    documents: await answering("/Memory", ({ path }) => ({
      body: { Members: times(50_000, (at) => ({ ...link(`${path.slice(ROOT.length)}/${at}`), CapacityMiB: 1 })) },
    })),
  };
  const daemon = await serve(bmcs, { defaults: { expand: false, max_documents: 500 } });
  const samples = await eventually(async () => {
    const all = await scrape(`${daemon.url}/metrics`);
    expect(valuesOf(all, "hw_up")).toEqual(Object.keys(bmcs).map(() => 1));
    return all;
  });
  const raised = (metric) =>
    samples
      .filter(({ name, value }) => name === metric && value > 0)
      .map(({ labels }) => `${labels.target} ${labels.reason ?? ""}`.trim())
      .sort();
  expect(raised("hw_crawl_errors_total")).toEqual([
    "deep bad_reply",
    "large too_large",
    "packed too_large",
    expect.stringMatching(/^wide /),
  ]);
  expect(raised("hw_snapshot_truncated")).toEqual(["documents", "pages"]);
  expect(raised("hw_drive_health")).toEqual(["sound"]);
  expect(made).toBe(MAX_PAGES);
  expectWithinCap(await daemon.stop());
});

test("uploads, jobs and wrong tokens stop at their limits", async () => {
  const silent = await bmcOf("power8", { intercept: () => "handled" });
  const daemon = await serve({});
  async function post(path, body, token = ADMIN_TOKEN) {
    const reply = await fetch(`${daemon.url}/api/${path}`, {
      method: "POST",
      body,
      headers: { authorization: `Bearer ${token}` },
    });
    return [reply.status, await reply.text()];
  }
  expect(await post("upload", BOMB)).toEqual([400, expect.stringContaining("once unpacked")]);

  const job = JSON.stringify({ host: silent.url, username: "monitor", password: "simulated", tls_mode: "insecure" });
  for (let count = 0; count < MAX_SAVED; count++) expect((await post("collect", job))[0]).toBe(202);
  expect(await post("collect", job)).toEqual([409, expect.stringContaining(`limit of ${MAX_SAVED}`)]);

  for (let count = 0; count < MAX_FAILURES; count++) expect((await post("collect", "", "wrong"))[0]).toBe(401);
  expect((await post("collect", "", "wrong"))[0]).toBe(429);
  expectWithinCap(await daemon.stop());
});
