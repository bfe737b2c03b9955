import { expect, test } from "vitest";
import { snapshotFrom } from "../../../src/files/raw-package.ts";
import { withStandardLinks } from "../../../src/snapshot/legacy-links.ts";
import { link, metricsOf, parseSamples, ROOT, treeOf, valuesOf } from "../../support/trees.ts";
import { collection, on, range, requestsFor, rigOf } from "./support.ts";

const href = (path) => ({ href: `${ROOT}${path}/` });
const MEMORY = "/Systems/1/Memory";
const ENTRIES = "/Systems/1/LogServices/IML/Entries";
const dimm = (id, DIMMStatus) => ({
  Type: "HpMemory.1.0.0",
  DIMMStatus,
  SizeMB: 8192,
  links: { self: href(`${MEMORY}/${id}`) },
});

function ilo4(memory) {
  const system = {
    Manufacturer: "HP",
    Oem: { Hp: { links: { Memory: { href: `/rest/v1${MEMORY}` }, Help: { href: "https://example.com/help" } } } },
    links: { Logs: href(ENTRIES) },
  };
  return {
    ...treeOf({
      "": ["ServiceRoot", { Systems: link("/Systems") }],
      "/Systems": collection(["/Systems/1"]),
      "/Systems/1": ["ComputerSystem", system],
      [ENTRIES]: collection([]),
    }),
    [ROOT + MEMORY]: { Type: "Collection.1.0.0", ...memory },
    [`${ROOT}${MEMORY}/1`]: dimm(1, "GoodInUse"),
    [`${ROOT}${MEMORY}/2`]: dimm(2, "Degraded"),
  };
}

const Member = [href(`${MEMORY}/1`), href(`${MEMORY}/2`)];
const Items = [dimm(1, "GoodInUse"), dimm(2, "Degraded")];

test.each([
  ["links.Member", { links: { Member } }, 2],
  ["Items", { links: { self: href(MEMORY) }, Items }, 0],
  ["both forms", { links: { Member }, Items, Members: [link(`${MEMORY}/1`), link(`${MEMORY}/2`)] }, 0],
])("a collection in %s gives each DIMM once, live and from a capture", async (_, memory, requests) => {
  const rig = await rigOf(ilo4(memory));
  await rig.discover();
  expect(rig.values("hw_memory_health")).toEqual([0, 1]);
  expect(rig.errors()).toEqual({});
  expect(requestsFor(rig.bmc, /Memory\/\d/)).toHaveLength(requests);
  expect(valuesOf(parseSamples(metricsOf(snapshotFrom(ilo4(memory)))), "hw_memory_health")).toEqual([0, 1]);
});

test("a long log in numbered pages is read from near its end", async () => {
  const entry = (id) => ({
    Type: "LogEntry.1.0.0",
    Id: `${id}`,
    Severity: "OK",
    links: { self: href(`${ENTRIES}/${id}`) },
  });
  const intercept = on(ENTRIES, ({ request }) => {
    const page = Number(/page=(\d+)/.exec(request.url)?.[1] ?? 1);
    const links = page < 20 ? { NextPage: { page: page + 1, count: 30 } } : {};
    return { body: { Total: 600, Items: range(30, (at) => entry(30 * (page - 1) + at + 1)), links } };
  });
  const rig = await rigOf(ilo4({}), { intercept });
  await rig.discover();
  expect(rig.paths(/Entries\//)).toEqual(range(90, (at) => `${ENTRIES}/${511 + at}`));
  expect(requestsFor(rig.bmc, /Entries/)).toHaveLength(4);
});

test("a standard document, and Items that are no resources, stay as they are", () => {
  const standard = { Links: {}, Items: [1], Help: href("/Help") };
  expect(withStandardLinks(standard)).toBe(standard);
  expect(withStandardLinks({ links: {}, Items: [1] })).toEqual({ links: {}, Items: [1] });
});
