import { describe, expect, test } from "vitest";
import { snapshotFrom } from "../../src/files/raw-package.ts";
import { buildMachine } from "../../src/machine/builder.ts";
import { combine } from "../../src/rules/rule-set.ts";
import { render } from "../../src/series/render.ts";
import { BUILTIN_RULES, metricsOf, OK, ROOT, rulesOf, treeOf } from "../support/trees.ts";

const file = (metrics, head = "") => `${head}\nTraverse: { Root: /redfish/v1 }\nMetrics:\n  - ${metrics}`;
const lines = (tree, rules) =>
  metricsOf(snapshotFrom(tree), rules)
    .split("\n")
    .filter((line) => /^hw_/.test(line));

const tree = treeOf({
  "/Systems/1": [
    "ComputerSystem",
    { Manufacturer: "Acme", Model: "A100", Status: OK, "a/b": { "~": 7 }, Map: { x: { V: 1 } } },
  ],
  "/Chassis/1/Thermal": [
    "Thermal",
    { Fans: [{ Name: "F0", Reading: 10, Kind: "front" }, null, { Name: "F2", Reading: 30 }] },
  ],
});
const FANS = 'Path: "/redfish/v1/Chassis/*/Thermal"\n    Each: /Fans/*\n    ';

test.each([
  [
    "patterns become labels",
    'Path: "/redfish/v1/Chassis/{c}/Thermal"\n    Properties: [{ Pointer: "/Fans/{f}/Reading", Name: x, Type: number }]',
    ['hw_x{c="1",f="0"} 10', 'hw_x{c="1",f="2"} 30'],
  ],
  [
    "a pattern never matches object keys",
    'Path: /redfish/v1/Systems/1\n    Properties: [{ Pointer: "/Map/{k}/V", Name: x, Type: number }]',
    [],
  ],
  [
    "a pattern matches one element",
    'Path: "/redfish/v1/{any}"\n    Properties: [{ Pointer: /Status/Health, Name: x, Type: health }]',
    [],
  ],
  [
    "escapes in a pointer",
    "Path: /redfish/v1/Systems/1/\n    Properties: [{ Pointer: /a~1b/~0, Name: x, Type: number }]",
    ["hw_x 7"],
  ],
  [
    "an index, after a pointer that finds nothing",
    "Path: [/other, /redfish/v1/Chassis/1/Thermal]\n    Properties: [{ Pointer: [/No, /Fans/2/Reading], Name: x, Type: number }]",
    ["hw_x 30"],
  ],
  [
    "labels from pointers",
    `${FANS}Properties: [{ Pointer: /Reading, Name: x, Type: number, Labels: { fan: /Name, k: /Kind, u: rpm } }]`,
    ['hw_x{fan="F0",k="front",u="rpm"} 10', 'hw_x{fan="F2",u="rpm"} 30'],
  ],
  [
    "When",
    `${FANS}When: { /Kind: FRONT }\n    Properties: [{ Pointer: /Reading, Name: x, Type: number }]`,
    ["hw_x 10"],
  ],
  [
    "When there is no value",
    `${FANS}When: { /Kind: "" }\n    Properties: [{ Pointer: /Reading, Name: x, Type: number }]`,
    ["hw_x 30"],
  ],
  [
    "Unless there is any value",
    `${FANS}Properties: [{ Pointer: /Reading, Name: x, Type: number, Unless: { /Kind: "*" } }]`,
    ["hw_x 30"],
  ],
  ["a repeated series is given once", `${FANS}Properties: [{ Pointer: /Reading, Name: x, Type: number }]`, ["hw_x 10"]],
  [
    "Merge",
    `${FANS}Properties: [{ Pointer: /Reading, Name: x, Type: number, Merge: sum }, { Name: n, Type: count }]`,
    ["hw_n 2", "hw_x 40"],
  ],
  [
    "Priority",
    "Path: /redfish/v1/Chassis/1/Thermal\n    Properties: [{ Name: x, Type: number, Series: [{ Pointer: /Fans/0/Reading }, { Pointer: /Fans/2/Reading, Priority: 1 }] }]",
    ["hw_x 30"],
  ],
  [
    "Resource",
    "Resource: ComputerSystem\n    Properties: [{ Pointer: /Status/Health, Name: x, Type: health }]",
    ['hw_x{resource="Systems/1",name="A100"} 0'],
  ],
  [
    "Kind",
    'Kind: fan\n    When: { /Name: F2 }\n    Properties: [{ Pointer: /Reading, Name: "{kind}_x", Type: number }]',
    ['hw_fan_x{resource="Chassis/1/Thermal#/Fans/2",name="F2"} 30'],
  ],
  [
    "a part of the rule's own",
    "Resource: ComputerSystem\n    Each: /Map/x\n    Part: widget\n    PartName: Left\n    Properties: [{ Pointer: /V, Name: x, Type: number }]",
    ['hw_x{resource="Systems/1#/Map/x",name="Left"} 1'],
  ],
])("%s", (_, rule, expected) => {
  expect(lines(tree, rulesOf(file(rule)))).toEqual(expected);
});

const HEALTH = "Path: /redfish/v1/Systems/1\n    Properties: [{ Pointer: /Status/Health, Name: x, Type: health }]";

test.each([
  ["Select: { Vendor: ^acme }", 1],
  ["Select: { Vendor: Acme, Model: A1 }", 1],
  ["Select: { Vendor: Acme, Model: B1 }", 0],
  ["Select: { Vendor: Other }", 0],
])("%s gives %i series", (head, count) => {
  expect(lines(tree, rulesOf(file(HEALTH, head)))).toHaveLength(count);
});

test("a file's rules do not see what it excludes", () => {
  expect(lines(tree, rulesOf(`Traverse: { Root: /redfish/v1, Excludes: [/Sys] }\nMetrics:\n  - ${HEALTH}`))).toEqual(
    [],
  );
});

test("beside the built-in pack, a file widens the crawl only towards its own paths", () => {
  const site = rulesOf(file('Path: "/redfish/v1/TelemetryService/MetricReports/{r}"\n    Properties: []'));
  const { wants } = combine([...BUILTIN_RULES.files, ...site.files]);
  const paths = [
    "/Systems/1",
    "/TelemetryService",
    "/TelemetryService/MetricReports/A",
    "/TelemetryService/Triggers",
    "/JsonSchemas",
  ];
  expect(paths.map((path) => wants(ROOT + path))).toEqual([true, true, true, false, false]);
});

test("a metric's own label stands where the target has one of the same name", () => {
  const text = render(buildMachine(snapshotFrom(tree), BUILTIN_RULES), BUILTIN_RULES, { target: "n1", model: "asset" });
  expect(text).toContain('hw_system_health{target="n1",model="asset",resource="Systems/1",name="A100"} 0');
  expect(text).toContain(
    'hw_system_info{target="n1",resource="Systems/1",name="A100",manufacturer="Acme",model="A100"} 1',
  );
});

test("a problem keeps a target's label unless it has one of the same name", () => {
  const failed = treeOf({ "/Systems/1": ["ComputerSystem", { Status: { Health: "Critical" } }] });
  const labels = { target: "n1", type: "compute", severity: "low", slot: "U12" };
  const text = render(buildMachine(snapshotFrom(failed), BUILTIN_RULES), BUILTIN_RULES, labels);
  expect(text).toMatch(/^hw_problem\{target="n1",slot="U12",type="compute",resource=.*,severity="critical"\} 1$/m);
  expect(text).toMatch(
    /^hw_problem_info\{target="n1",severity="low",slot="U12",type="compute",resource=.*,hw_action="Read the BMC's event log/m,
  );
});

test("a BMC's text stays inside its label", () => {
  const odd = treeOf({
    "/Systems/1": ["ComputerSystem", { Name: 'a"} 1\nhw_up{x="\\\ud800', Status: { Health: "OK" } }],
  });
  expect(lines(odd)).toEqual([
    'hw_system_health{resource="Systems/1",name="a\\"} 1 hw_up{x=\\"\\\\\ufffd"} 0',
    'hw_problems{severity="critical"} 0',
    'hw_problems{severity="warning"} 0',
    "hw_machine_info 1",
  ]);
});

describe("a mistake names the file, the line, the rule and the cure", () => {
  const property = (words) => file(`Path: "/redfish/v1/{a}"\n    Properties:\n      - { ${words} }`);
  test.each([
    ["Metrics: []", /site.yml:1: "Traverse" is missing/],
    [
      "Traverse:\n  Root: /redfish/v1\n  Excludes: [ok, '(']",
      /site.yml:3: Traverse.Excludes\[1\]: not a regular expression/,
    ],
    [file("Properties: []"), /site.yml:4: Metrics\[0\]: a rule needs exactly one of/],
    [
      property("Name: x, Type: helth, Pointer: /A"),
      /site.yml:6: Metrics\[0\].Properties\[0\].Type: .*Did you mean "health"/,
    ],
    [property("Name: x, Type: number, Pointr: /A"), /unknown key. Did you mean "Pointer"/],
    [property("Name: x, Type: number, Pointer: A"), /must be a JSON Pointer/],
    [property("Name: x, Type: number"), /"Pointer" is missing/],
    [property("Name: x-y, Type: number, Pointer: /A"), /must be a metric name/],
    [property("Name: up, Type: number, Pointer: /A"), /hw_up is kept for/],
    [property("Name: x, Type: enum, Pointer: /A"), /needs "Values"/],
    [property("Name: x, Type: number, Pointer: /A, Counter: true"), /must end in _total/],
    [property('Name: x, Type: number, Pointer: "/A/{a}"'), /label "a" is given twice/],
    [property('Name: x, Type: number, Pointer: "/A/{target}"'), /sets the label "target" itself/],
    [property('Name: x, Type: number, Pointer: "/A/{b-c}"'), /\{b-c\} must be a label name/],
    [property("Name: x, Type: number, Pointer: /A, Of: fan"), /are for parts/],
  ])("%#", (yaml, message) => {
    expect(() => rulesOf(yaml)).toThrow(message);
  });
});
