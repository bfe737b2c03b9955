import { expect, test } from "vitest";
import { planRefresh } from "../../../src/collectors/redfish/crawl/plan.ts";
import { inSendingOrder, slotsFor } from "../../../src/collectors/redfish/crawl/refresh-schedule.ts";
import { atOnce } from "../../../src/snapshot/pace.ts";
import { range } from "./support.ts";

const planOf = (needs, topology) => atOnce(planRefresh(needs, topology));
const under = (path, count) => range(count, (at) => `${path}/${at}`);

/** `children` is { path: [paths] }. What is linked has been read, unless it is `unknown`. */
function topologyOf(children, { levels = 2, inline = [], unknown = [], paged = [] } = {}) {
  const known = new Set([...Object.keys(children), ...Object.values(children).flat()]);
  return {
    links: (path) =>
      known.has(path) && !unknown.includes(path)
        ? (children[path] ?? []).map((to) => ({ path: to, expandable: !inline.includes(path), embedded: false }))
        : undefined,
    inline: (path) => (inline.includes(path) ? children[path] : []),
    isPaged: (path) => paged.includes(path),
    maxLevels: () => levels,
    maxDocuments: () => 300,
  };
}

const shown = (steps) => steps.map(({ path, levels }) => path + "+".repeat(levels));
const DIMMS = under("/M", 8);
const METRICS = DIMMS.map((dimm) => `${dimm}/Metrics`);
const MEMORY = { "/M": DIMMS, ...Object.fromEntries(DIMMS.map((dimm) => [dimm, [`${dimm}/Metrics`]])) };

test.each([
  ["all members", DIMMS, {}, ["/M+"]],
  ["members and what is under them", [...DIMMS, ...METRICS], {}, ["/M++"]],
  ["one member that comes inline", ["/M/3"], { inline: ["/M"] }, ["/M"]],
])("one request brings %s", (_, always, options, expected) => {
  expect(shown(planOf({ always, slow: [] }, topologyOf(MEMORY, options)).always)).toEqual(expected);
});

test.each([
  ["the service has no $expand", MEMORY, DIMMS, { levels: 0 }],
  ["one member is needed", MEMORY, ["/M/3"], {}],
  ["a few of many are needed", { "/M": under("/M", 100) }, under("/M", 3), {}],
  ["the reply would be huge", { "/M": under("/M", 400) }, under("/M", 400), {}],
  ["it would drag in what we never read", MEMORY, under("/M", 3), { unknown: DIMMS.slice(3) }],
])("documents are read one by one where %s", (_, children, always, options) => {
  expect(shown(planOf({ always, slow: [] }, topologyOf(children, options)).always)).toEqual(always);
});

test("a whole server of 83 needed documents takes three requests, and one more in ten refreshes", () => {
  const [sensors, drives] = [under("/C/Sensors", 60), under("/S", 12)];
  const children = { ...MEMORY, "/C": ["/C/Thermal", "/C/Sensors"], "/C/Sensors": sensors, "/S": drives };
  const needs = { always: [...DIMMS, ...drives, "/C/Thermal"], slow: [...sensors, "/M", "/S"] };
  const plan = planOf(needs, topologyOf(children));
  expect([shown(plan.always).sort(), shown(plan.slow)]).toEqual([["/C/Thermal", "/M+", "/S+"], ["/C/Sensors+"]]);
  const covered = [...plan.always, ...plan.slow].flatMap(({ covers }) => covers);
  expect(covered.sort()).toEqual([...needs.always, ...needs.slow].sort());
});

test("the quickest job is sent first, then the longest, and those that outlast a refresh last", () => {
  const jobs = [11_000, 50, 900, 30_000, 20, 400].map((ms) => ({ ms }));
  expect(inSendingOrder(jobs).map(({ ms }) => ms)).toEqual([20, 900, 400, 50, 11_000, 30_000]);
});

test("a slow document comes with every refresh only if that is cheaper than a request in ten", () => {
  const port = planOf({ always: ["/P"], slow: ["/P/Metrics"] }, topologyOf({ "/P": ["/P/Metrics"] }));
  expect([shown(port.always), port.slow]).toEqual([["/P+"], []]);
  const memory = planOf({ always: DIMMS, slow: METRICS }, topologyOf(MEMORY));
  expect([shown(memory.always), shown(memory.slow)]).toEqual([["/M+"], ["/M++"]]);
});

test("a collection that comes in pages is not left to a request further up", () => {
  const topology = topologyOf({ "/S": ["/M"], ...MEMORY }, { paged: ["/M"] });
  const { always } = planOf({ always: ["/S", "/M"], slow: [] }, topology);
  expect(always.find(({ covers }) => covers.includes("/M")).path).toBe("/M");
});

test("a slow document that moves to another request is read no later than it was due", () => {
  const step = (path, covers, cost = 11) => ({ path, levels: covers.length > 1 ? 1 : 0, covers, cost });
  const old = [
    { step: step("/M/0", ["/M/0"]), slot: 8 },
    { step: step("/M/1", ["/M/1"]), slot: 2 },
    { step: step("/A", ["/A"]), slot: 7 },
    { step: step("/B", ["/B"]), slot: 8 },
  ];
  const steps = [step("/A", ["/A"], 50), step("/B", ["/B"]), step("/M", ["/M/0", "/M/1"], 13), step("/N", ["/N"])];
  const slots = slotsFor(steps, old, 17);
  expect(steps.map((one) => slots.get(one))).toEqual([7, 8, 8, 9]);
});
