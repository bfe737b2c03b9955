/** A problem ends when its part is seen to be well, and not before. */
import { expect, test } from "vitest";
import { snapshotFrom } from "../../src/files/raw-package.ts";
import { Published } from "../../src/fleet/series/published.ts";
import { BUILTIN_RULES, ROOT } from "../support/trees.ts";
import { all, CPU, CRITICAL, causes, DIMM, DRIVE, effects, FAN, MIRROR, OFF, SYSTEM, server } from "./support.ts";

const MINUTE = 60_000;
const seen = (...changeSets) => snapshotFrom(server(...changeSets));
const failing = (path, ...changeSets) => ({
  ...seen(...changeSets),
  errors: [{ path: `${ROOT}/${path}`, error: "HTTP 500", status: 500 }],
});

/** The diagnosis of the last snapshot. They are a minute apart. */
function after(snapshots) {
  const published = new Published(BUILTIN_RULES, {});
  for (const [at, snapshot] of snapshots.entries()) published.update({ ...snapshot, collectedAt: (at + 1) * MINUTE });
  return published.summary.diagnosis;
}

const BAD_DIMM = seen({ [DIMM]: CRITICAL });
const STOPPED = { [FAN]: { Reading: 0 } };
const SILENT = { Status: { Health: null } };

test.each([
  ["its document fails", [failing(DIMM, { [DIMM]: null })]],
  ["its list fails, again and again", [1, 2, 3].map(() => failing(`${SYSTEM}/Memory`, { [DIMM]: null }))],
  ["the snapshot is cut short", [{ ...seen({ [DIMM]: null }), truncated: true }]],
  ["it states no health", [seen({ [DIMM]: SILENT })]],
  ["the host is off and lists no memory", [seen({ [DIMM]: null, [SYSTEM]: OFF })]],
])("a DIMM's problem lasts, with its first time, when %s", (_, later) => {
  expect(after([BAD_DIMM, ...later]).problems).toMatchObject([
    { resource: DIMM, finding: "health", severity: "critical", since: MINUTE },
  ]);
});

test.each([
  ["it is healthy", [seen()]],
  ["it is healthy after a silence", [failing(DIMM, { [DIMM]: null }), seen()]],
  ["it is healthy, and another document fails", [failing(CPU, { [CPU]: null })]],
  ["another module is in its slot", [seen({ [DIMM]: { ...SILENT, SerialNumber: "ME9999" } })]],
])("a DIMM's problem ends when %s", (_, later) => {
  expect(causes(after([BAD_DIMM, ...later]))).toEqual([]);
});

test("a drive that cannot be read still explains its volume", () => {
  const diagnosis = after([seen(all(CRITICAL, DRIVE, MIRROR)), failing(DRIVE, { [DRIVE]: null, [MIRROR]: CRITICAL })]);
  expect([causes(diagnosis), effects(diagnosis)]).toEqual([[`critical health ${DRIVE}`], { [MIRROR]: DRIVE }]);
});

test("switching the host off does not mend a fan that had stopped", () => {
  const diagnosis = after([seen(STOPPED), seen(STOPPED), seen(STOPPED, { [SYSTEM]: OFF })]);
  expect(causes(diagnosis)).toEqual([`critical threshold ${FAN}`]);
});

test("a fan that stops as the host goes off is no problem", () => {
  expect(causes(after([seen(), seen(STOPPED), seen(STOPPED, { [SYSTEM]: OFF })]))).toEqual([]);
});
