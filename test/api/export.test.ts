import { readFileSync } from "node:fs";
import { strFromU8, unzipSync } from "fflate";
import { expect, test } from "vitest";
import { attachment, downloadName } from "../../src/server/api/download.ts";
import { bmcOf } from "../support/daemon.ts";
import { folderWith } from "../support/files.ts";
import { cli } from "../support/process.ts";
import { apiOn } from "./support.ts";

const unzipped = (bytes) => Object.values(unzipSync(bytes)).map((file) => strFromU8(file));

test.each([
  ["/export/json?", "json"],
  ["/export/json?format=zip&", "zip"],
  ["/export/csv?", "csv"],
])("%s is named by the machine, and holds nothing of it when anonymized", async (route, extension) => {
  const api = await apiOn({ kestrel: await bmcOf("rack-classic") });
  const { source, hardware } = await api.get("/inventory?target=kestrel");
  const { model, serial } = hardware.board;
  async function download(query) {
    const { headers, body } = await api.call("GET", `${route}target=kestrel${query}`);
    const text = extension === "zip" ? unzipped(body).join() : extension === "csv" ? `${body}` : JSON.stringify(body);
    return [headers.get("content-disposition"), text];
  }
  expect(await download("")).toEqual([
    `attachment; filename="${source.collected_at.slice(0, 10)} (${model}) - ${serial}.${extension}"`,
    expect.stringContaining(serial),
  ]);
  const anonymous = (await download("&anonymize=true")).join();
  expect(anonymous).toContain(model);
  for (const secret of [serial, hardware.memory[0].serial, "kestrel"]) expect(anonymous).not.toContain(secret);
});

test("a downloaded bundle, uploaded again, has the live inventory", async () => {
  const api = await apiOn({ bmc: await bmcOf("gpu-node") });
  const bundle = await api.get("/export/json?target=bmc&format=zip");
  await api.post("/upload?name=copy", bundle);
  const live = await api.get("/inventory?target=bmc");
  expect(await api.get("/inventory?target=copy")).toEqual(live);
  expect(JSON.parse(unzipped(bundle)[2])).toEqual(live);
});

test("the fleet's CSV is that of each target under one header, and says how many have no data", async () => {
  const locked = await bmcOf("power8", { password: "rotated" });
  const api = await apiOn({ a: await bmcOf("power8"), locked, b: await bmcOf("rack-classic") });
  const [a, b] = await Promise.all(["a", "b"].map(async (name) => `${await api.get(`/export/csv?target=${name}`)}`));
  const { body, headers } = await api.call("GET", "/export/csv");
  expect(b).toContain("\r\nb,");
  expect(`${body}`).toBe(a + b.slice(b.indexOf("\n") + 1));
  expect([headers.get("x-targets-without-data"), headers.get("transfer-encoding")]).toEqual(["1", "chunked"]);
});

test.each([
  ['a"\r\nSet-Cookie: x', "../../etc", "(a_ Set-Cookie_ x) - .._.._etc"],
  ["", " ", "(unknown) - unknown"],
  ["\u202egpj.exe", "$(id)", "(gpj.exe) - _(id)"],
  ["浪潮".repeat(200), "\ud800", `(${"浪潮".repeat(16)}浪) - \ufffd`],
])("the model %j cannot break a file name or a header", (model, serial, expected) => {
  const name = downloadName({ source: { collected_at: "" }, hardware: { board: { model, serial } } }, 0, "zip");
  expect(name).toBe(`1970-01-01 ${expected}.zip`);
  const header = new Headers(attachment(name, "application/zip")).get("content-disposition");
  const [, plain, encoded = plain] = /^attachment; filename="([ !#-~]+)"(?:; filename\*=UTF-8''([\w%.-]+))?$/.exec(
    header,
  );
  expect(decodeURIComponent(encoded)).toBe(name);
});

test("collect --anonymize writes a bundle with no serial number or account in it", async () => {
  const bmc = await bmcOf("rack-classic");
  const [path, system] = Object.entries(bmc.tree).find(([path]) => /\/Systems\/[^/]+$/.test(path));
  bmc.tree[path] = { ...system, Message: "Welcome, monitor" };
  const file = folderWith()("node.ZIP");
  const args = ["collect", bmc.url, "--username", "monitor", "--insecure", "--anonymize", "-o", file];
  expect(await cli(args, { env: { HW_EXPORTER_PASSWORD: "simulated" } })).toMatchObject({ code: 0 });
  const text = unzipped(readFileSync(file)).join();
  expect(text).toContain("Welcome, user-");
  expect(text).not.toContain(system.SerialNumber);
});
