/** The alert rules, by Prometheus's own checker and unit tests. */
import { readFileSync } from "node:fs";
import { CORE_SCHEMA, load, mergeTag } from "js-yaml";
import { expect, test } from "vitest";
import { FINDING_NAMES } from "../../src/diagnosis/problem.ts";
import { inProject } from "../support/files.ts";
import { run } from "../support/process.ts";

const read = (file) => readFileSync(inProject(file), "utf8");
const unique = (text, pattern) => [...new Set(text.match(pattern))].sort();

const RULES = read("monitoring/alerts.yml");
const CASES = read("monitoring/alerts.test.yml");
const ALERTS = unique(RULES, /(?<=- alert: )\w+/g);

async function promtool(...args) {
  const { code, stdout, stderr } = await run("promtool", args);
  return { code, output: stdout + stderr };
}

test("the rules pass promtool's lint", async () => {
  const { code, output } = await promtool("check", "rules", "--lint-fatal", inProject("monitoring/alerts.yml"));
  expect(code, output).toBe(0);
});

test("the rules pass their cases", async () => {
  const { code, output } = await promtool("test", "rules", inProject("monitoring/alerts.test.yml"));
  expect(code, output).toBe(0);
});

test("the cases have each finding of the diagnosis", () => {
  expect(unique(CASES, /(?<=finding=")\w+/g)).toEqual(FINDING_NAMES.toSorted());
});

test("each alert has a case that fires it, a row in the manual, a summary and an action", () => {
  expect(ALERTS).toContain("HardwarePartFailed");
  expect(unique(CASES, /(?<=alertname=")\w+/g)).toEqual(ALERTS);
  expect(unique(read("docs/alerts.md"), /(?<=^\| `)Hardware\w+/gm)).toEqual(ALERTS);
  const rules = load(RULES, { schema: CORE_SCHEMA.withTags(mergeTag) }).groups.flatMap((group) => group.rules);
  for (const { alert, annotations } of rules.filter((rule) => rule.alert))
    expect(Object.keys(annotations), alert).toEqual(expect.arrayContaining(["summary", "description", "action"]));
});

test("the rules and their cases use only metrics that exist", () => {
  const known = unique(read("docs/metrics.md"), /(?<=^\| `)hw_\w+/gm);
  const labels = ["hw_action", "hw_area", "hw_console", "hw_scope", "hw_slot"];
  // A name in a regular expression stops at a wildcard or a group.
  const used = unique(RULES + CASES, /\bhw_\w*[a-z]\b/g);
  expect(used).toContain("hw_up");
  expect(used.filter((name) => !known.includes(name) && !labels.includes(name))).toEqual([]);
});
