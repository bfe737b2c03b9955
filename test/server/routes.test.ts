import { once } from "node:events";
import { get } from "node:http";
import { buffer } from "node:stream/consumers";
import { gunzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { snapshotFrom } from "../../src/files/raw-package.ts";
import { ADMIN_TOKEN, bmcOf, daemonOn } from "../support/daemon.ts";
import { blocksOf, isHardware, scrape } from "../support/exposition.ts";
import { metricsOf, parseSamples, valuesOf } from "../support/trees.ts";

/** Unlike fetch, this leaves the body as it was sent. */
async function request(url, encoding) {
  const [reply] = await once(get(url, { headers: { "accept-encoding": encoding } }), "response");
  return { headers: reply.headers, body: await buffer(reply) };
}

const twoTargets = async () => daemonOn({ a: await bmcOf("gpu-node"), b: await bmcOf("failed-drive") });

test("the probes answer while every BMC is down, and what is unknown gets 404", async () => {
  const { url } = await daemonOn({ bmc: await bmcOf("power8", { faults: ["reset"] }) });
  const expected = {
    "/-/healthy": 200,
    "/-/ready": 200,
    "/metrics?target=bmc": 200,
    "/metrics?target=other": 404,
    "/metrics?target=": 404,
    "/nowhere": 404,
  };
  for (const [path, status] of Object.entries(expected)) expect((await fetch(url + path)).status, path).toBe(status);
});

describe("/metrics", () => {
  test("holds every target and the exporter, each family in one block", async () => {
    const daemon = await twoTargets();
    const [whole, a, b] = [await daemon.text(), await daemon.text("a"), await daemon.text("b")];
    const ofTargets = (text) => text.match(/^hw_(?!exporter_).*/gm).sort();
    expect(ofTargets(whole)).toEqual(ofTargets(a + b));
    for (const text of [whole, a]) expect(blocksOf(text)).toEqual([...new Set(blocksOf(text))]);
    expect(valuesOf(parseSamples(whole), "hw_exporter_targets")).toEqual([2]);
    expect(new Set(parseSamples(a).map(({ labels }) => labels.target))).toEqual(new Set(["a"]));
  });

  test("/exporter holds the process alone", async () => {
    const { url } = await daemonOn({ bmc: await bmcOf("power8") });
    const samples = await scrape(`${url}/metrics/exporter`);
    const names = samples.map(({ name }) => name);
    expect(names).toEqual(expect.arrayContaining(["hw_exporter_build_info", "process_resident_memory_bytes"]));
    expect(samples.filter(({ labels }) => "target" in labels)).toEqual([]);
  });

  test("gives the same text gzipped and plain", async () => {
    const { url } = await twoTargets();
    for (const path of ["/metrics?target=a", "/metrics", "/metrics/exporter"]) {
      const [plain, packed] = [await request(url + path, "identity"), await request(url + path, "gzip")];
      // The process's own readings move between two scrapes.
      const steady = (body) => String(body).replace(/^(process|nodejs)_.*\n/gm, "");
      expect(steady(gunzipSync(packed.body)), path).toBe(steady(plain.body));
      expect(String(plain.body)).toMatch(/^hw_/m);
      expect(packed.headers).toMatchObject({
        "content-type": "text/plain; version=0.0.4; charset=utf-8",
        "content-encoding": "gzip",
        vary: "Accept-Encoding",
      });
    }
  });

  test("is gzipped only for a client that accepts it", async () => {
    const { url } = await daemonOn({});
    const accepts = { "": false, br: false, "gzip;q=0": false, "gzip; q=0.0, br": false, "br, GZIP;q=0.5": true };
    for (const [header, gzip] of Object.entries(accepts))
      expect("content-encoding" in (await request(`${url}/metrics`, header)).headers, header).toBe(gzip);
  });

  test("puts a target's name and labels on each of its series, as text", async () => {
    const [name, rack] = ['nœud "1" \\ &', 'a"},b="1'];
    const daemon = await daemonOn({ [name]: await bmcOf("power8") }, { defaults: { labels: { rack } } });
    const samples = await daemon.scrape(name);
    expect(samples.some(isHardware)).toBe(true);
    expect(new Set(samples.map(({ labels }) => labels.target + labels.rack))).toEqual(new Set([name + rack]));
  });

  test("costs the BMC nothing", async () => {
    const bmc = await bmcOf("power8");
    const daemon = await daemonOn({ bmc });
    const { requests } = bmc.stats;
    await Promise.all([daemon.text(), daemon.text("bmc")]);
    expect(bmc.stats.requests).toBe(requests);
  });
});

describe("/api", () => {
  const EXPORT = "/api/export/json?target=bmc";

  test("needs the admin token", async () => {
    const { url } = await daemonOn({ bmc: await bmcOf("power8") });
    const status = async (authorization) => (await fetch(url + EXPORT, { headers: { authorization } })).status;
    for (const header of ["", "Bearer", "Bearer wrong", ADMIN_TOKEN, `Basic ${ADMIN_TOKEN}`, `Bearer ${ADMIN_TOKEN}x`])
      expect(await status(header), header).toBe(401);
    expect(await status(`bearer ${ADMIN_TOKEN}`)).toBe(200);
  });

  test("is off with no token configured, and says how to turn it on", async () => {
    const reply = await (await daemonOn({}, { admin: {} })).admin(EXPORT);
    expect([reply.status, (await reply.json()).error]).toEqual([401, expect.stringContaining("Set admin.token_file")]);
  });

  test("exports a raw package that replays to the live series", async () => {
    const daemon = await daemonOn({ bmc: await bmcOf("gpu-node") });
    const exported = await (await daemon.admin(EXPORT)).json();
    expect(exported).toMatchObject({ format: "hw-exporter.raw-export", version: 1, source_type: "api" });
    const live = (await daemon.text("bmc")).replaceAll('target="bmc",', "");
    expect(parseSamples(metricsOf(snapshotFrom(exported)))).toEqual(parseSamples(live).filter(isHardware));
  });

  test("says why there is nothing to export", async () => {
    const daemon = await daemonOn({ bmc: await bmcOf("power8", { password: "rotated" }) });
    const expected = { [EXPORT]: "rejected the password", "/api/export/json": "Name one with ?target=NAME." };
    for (const [path, why] of Object.entries(expected)) {
      const reply = await daemon.admin(path);
      expect([reply.status, (await reply.json()).error]).toEqual([404, expect.stringContaining(why)]);
    }
  });
});
