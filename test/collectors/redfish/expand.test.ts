/** How deep and how large expanded replies may be. */
import { expect, test } from "vitest";
import { plainFormOf, splitExpanded } from "../../../src/collectors/redfish/crawl/expand.ts";
import { ExpandLimits } from "../../../src/collectors/redfish/crawl/expand-limits.ts";
import { link, OK, ROOT, treeOf } from "../../support/trees.ts";
import { collection, discovered, needs, range } from "./support.ts";

test.each([
  ["has not been timed", 0, [290, 290, 290]],
  ["is quick", 2, [500, 500, 500]],
  ["takes 10 ms for a document", 10, [500, 280, 500]],
  ["takes 40 ms for a document", 40, [290, 70, 150]],
  ["is very slow", 900, [290, 50, 50]],
])("the size of a reply from a BMC that %s", (_, ms, documents) => {
  const limits = new ExpandLimits(30_000);
  limits.noteTime(2, 5000);
  if (ms > 0) for (const wait of [0, 9000]) limits.noteTime(30, 30 * ms + wait);
  expect([limits.maxDocuments(1, "always"), limits.maxDocuments(2, "always"), limits.maxDocuments(2, "slow")]).toEqual(
    documents,
  );
});

test("several levels are given up for a whole service only if they have never worked", () => {
  const limits = new ExpandLimits(30_000);
  for (const path of ["/a", "/b", "/c"]) limits.noteFault(path, 2);
  expect(limits.maxLevels("/d")).toBe(1);
  limits.noteSuccess(3);
  expect([limits.maxLevels("/a"), limits.maxLevels("/d")]).toEqual([1, Infinity]);
});

test("a document that comes twice is taken where most comes below it, and an empty one is taken if it is always empty", () => {
  const b = { ...link("/b"), Value: 1, Child: link("/c") };
  const plain = { "/top": { A: link("/a"), B: link("/b") }, "/a": { B: link("/b") }, "/b": b, "/c": { Id: "c" } };
  const reply = { A: { ...link("/a"), B: b }, B: { ...b, Child: { ...link("/c"), Id: "c" } } };
  const plainForm = (path) => plainFormOf(path, plain[path.slice(ROOT.length)], "https://bmc");
  const documents = splitExpanded(`${ROOT}/top`, reply, 2, "https://bmc", plainForm);
  expect([documents.size, documents.get(`${ROOT}/b`)]).toEqual([4, b]);
});

test.each([
  ["refuses", () => ({ status: 400 })],
  [
    "ignores",
    (tree) => ({
      body: { ...tree[`${ROOT}/G`], Members: tree[`${ROOT}/G`].Members.map((one) => tree[one["@odata.id"]]) },
    }),
  ],
])("a service that %s a second level is asked for one, and loses no document", async (_, reply) => {
  const gpus = range(6, (at) => `/G/${at}`);
  const metrics = gpus.map((gpu) => `${gpu}/Metrics`);
  const offer = { ExpandQuery: { NoLinks: true, Levels: true, MaxLevels: 3 } };
  const rig = await discovered(
    treeOf({
      "": ["ServiceRoot", { G: link("/G"), ProtocolFeaturesSupported: offer }],
      "/G": collection(gpus),
      ...Object.fromEntries(gpus.map((gpu) => [gpu, ["Processor", { Status: OK, Metrics: link(`${gpu}/Metrics`) }]])),
      ...Object.fromEntries(metrics.map((path) => [path, ["ProcessorMetrics", { Errors: 0 }]])),
    }),
  );
  const { bmc } = rig;
  const isDeep = ({ query }) => /levels=[23]/.test(query);
  bmc.intercept = (exchange) => (isDeep(exchange) ? reply(bmc.tree) : undefined);
  bmc.tree[`${ROOT}/G/5/Metrics`].Errors = 1;
  await rig.refresh(needs([...gpus, ...metrics]));
  expect([bmc.log.some(isDeep), rig.document("/G/5/Metrics").Errors]).toEqual([true, 1]);
  await rig.refreshes(3, needs([...gpus, ...metrics]));
  bmc.log.length = 0;
  await rig.refresh(needs([...gpus, ...metrics]));
  expect(bmc.log.some(isDeep)).toBe(false);
  expect(bmc.log.length).toBeLessThanOrEqual(7);
});

test.each([
  ["is half of the list", 5],
  ["is the whole list", 10],
])("a nextLink that leaves out $expand costs no single reads, if the first page %s", async (_, size) => {
  const cards = range(10, (at) => `/Cards/${at}`);
  const rig = await discovered(
    treeOf({
      "": ["ServiceRoot", { Cards: link("/Cards"), ProtocolFeaturesSupported: { ExpandQuery: { NoLinks: true } } }],
      "/Cards": collection(cards),
      ...Object.fromEntries(cards.map((card) => [card, ["PCIeDevice", { Status: OK }]])),
    }),
  );
  const { bmc } = rig;
  bmc.intercept = ({ path, query }) => {
    if (path !== `${ROOT}/Cards`) return undefined;
    const isFirst = !query.includes("skip");
    const page = isFirst ? cards.slice(0, size) : cards.slice(5);
    const Members = page.map((card) => (query.includes("expand") ? bmc.tree[ROOT + card] : link(card)));
    const next = isFirst && { "Members@odata.nextLink": `${path}?$skip=5` };
    return { body: { ...bmc.tree[path], Members, "Members@odata.count": 10, ...next } };
  };
  bmc.tree[`${ROOT}/Cards/9`].Status = { Health: "Critical", State: "Enabled" };
  await rig.refresh(needs(cards));
  expect([bmc.log.length, rig.document("/Cards/9").Status.Health]).toEqual([2, "Critical"]);
});
