/** Parts that go, and error counts that rise: the findings that need a past. */
import { describe, expect, test } from "vitest";
import {
  added,
  CHASSIS,
  CRITICAL,
  DIMM,
  DRIVE,
  DRIVES,
  effects,
  MIRROR,
  OFF,
  STORAGE,
  SUPPLY,
  SYSTEM,
} from "../diagnosis/support.ts";
import { failing, MINUTE, seen, Watched } from "./support.ts";

const NO_DRIVE = { [DRIVE]: null };
const VANISHED = [`critical vanished ${DRIVE}`];
const ABSENT = { Status: { State: "Absent", Health: null }, SerialNumber: null, LineInputStatus: null };

describe("a part that goes", () => {
  test.each([
    [DRIVE, NO_DRIVE],
    [DIMM, { [DIMM]: null }],
    [SUPPLY, { [SUPPLY]: ABSENT }],
  ])("%s is a problem at once, and stays one through a restart", (resource, change) => {
    const watched = new Watched().see(seen(change));
    expect(watched.causes).toEqual([`critical vanished ${resource}`]);
    expect(watched.restart().see(seen(change)).causes).toEqual([`critical vanished ${resource}`]);
    expect(watched.types).toEqual(["removed", "problem_began"]);
  });

  test("names its slot, and explains its volume", () => {
    const { diagnosis } = new Watched().see(seen(NO_DRIVE, { [MIRROR]: CRITICAL }));
    expect(diagnosis.problems[0]).toMatchObject({
      serial: "FL770",
      message: 'Drive "Bay 0" was fitted and has vanished.',
    });
    expect(effects(diagnosis)).toEqual({ [MIRROR]: DRIVE });
  });

  test("is the fan that left its array, and not the one that moved up", () => {
    const fans = (...names) => ({
      [`${CHASSIS}/Thermal`]: { Fans: names.map((Name) => ({ Name, Reading: 5000, Status: { Health: "OK" } })) },
    });
    const { diagnosis } = new Watched(seen(fans("A", "B", "C"))).see(seen(fans("A", "C")));
    expect(diagnosis.problems.map(({ finding, name }) => `${finding} ${name}`)).toEqual(["vanished B"]);
  });

  test.each([
    ["its document fails", failing(DRIVE, NO_DRIVE)],
    ["its list fails", failing(STORAGE, NO_DRIVE, { [STORAGE]: null })],
    ["the snapshot is cut short", { ...seen(NO_DRIVE), truncated: true }],
    ["its host is off", seen(NO_DRIVE, { [SYSTEM]: OFF })],
    [
      "it has another address",
      seen(NO_DRIVE, { [`${STORAGE}/Drives/New`]: added("Drive", { Name: "Flash", SerialNumber: "FL770" }) }),
    ],
  ])("is not missed while %s", (_, snapshot) => {
    const watched = new Watched().see(snapshot).see(snapshot, { after: 60 * MINUTE });
    expect(watched.causes).toEqual([]);
    expect(watched.see(seen()).entries).toEqual([]);
  });

  test.each([
    ["a power-on", (watched) => watched.see(seen(NO_DRIVE, { [SYSTEM]: OFF })).see(seen(NO_DRIVE))],
    ["an outage", (watched) => watched.see(seen(NO_DRIVE), { followsOutage: true })],
    [
      "an outage whose end an event shows first",
      (watched) =>
        watched
          .losesContact()
          .seeBetweenCrawls(seen(NO_DRIVE))
          .see(seen(NO_DRIVE), { after: 8 * MINUTE }),
    ],
    ["an outage in which the exporter restarted", (watched) => watched.losesContact().restart().see(seen(NO_DRIVE))],
    [
      "a second outage",
      (watched) =>
        watched.see(seen(), { followsOutage: true }).see(seen(NO_DRIVE), { followsOutage: true, after: 9 * MINUTE }),
    ],
  ])("has ten minutes to appear after %s, though no document changes", (_, interrupt) => {
    const [watched, still] = [interrupt(new Watched()), seen(NO_DRIVE)];
    expect(watched.see(still, { after: 9 * MINUTE }).causes).toEqual([]);
    expect(watched.entries).toEqual([]);
    expect(watched.see(still).causes).toEqual(VANISHED);
    expect(interrupt(new Watched()).see(seen()).entries).toEqual([]);
  });

  test("is missed after ten minutes, however often its BMC fails", () => {
    const watched = new Watched();
    for (let outages = 0; outages < 4; outages++)
      watched.see(seen(NO_DRIVE), { followsOutage: true, after: 3 * MINUTE });
    expect(watched.see(seen(NO_DRIVE)).causes).toEqual(VANISHED);
  });

  test("is missed at once after a restart, if the last outage is long over", () => {
    const watched = new Watched().see(seen(), { followsOutage: true }).restart();
    expect(watched.see(seen(NO_DRIVE), { after: 11 * MINUTE }).causes).toEqual(VANISHED);
  });

  test("keeps its failure while it may yet appear", () => {
    const watched = new Watched(seen({ [DRIVE]: CRITICAL })).see(seen(NO_DRIVE), { followsOutage: true });
    expect(watched.causes).toEqual([`critical health ${DRIVE}`]);
  });

  test("stays missed through an outage and a power-off", () => {
    const watched = new Watched().see(seen(NO_DRIVE)).see(seen(NO_DRIVE), { followsOutage: true });
    expect(watched.see(seen(NO_DRIVE, { [SYSTEM]: OFF })).causes).toEqual(VANISHED);
  });

  test.each([
    ["it is back", seen()],
    ["another is in its slot", seen({ [DRIVE]: { SerialNumber: "FL999" } })],
  ])("is no longer missed once %s", (_, snapshot) => {
    const watched = new Watched().see(seen(NO_DRIVE)).see(snapshot);
    expect(watched.causes).toEqual([]);
    expect(watched.types).toEqual(["removed", "problem_began", "added", "problem_ended"]);
  });

  test("is no longer missed once that is accepted, and the others still are", () => {
    const both = seen(NO_DRIVE, { [DRIVES[1]]: null });
    const watched = new Watched().see(both);
    expect(watched.judge.accept(DRIVES[1])).toHaveLength(1);
    expect(watched.see(both).causes).toEqual(VANISHED);
    expect(watched.entries.at(-1).message).toMatch(/^An administrator has accepted this: Drive "Bay 1"/);
    expect(watched.restart().see(both).causes).toEqual(VANISHED);
  });

  test("is not missed if new excludes leave it out, or if another machine answers", () => {
    const narrowed = new Watched().restart({ scope: "narrow" }).see(seen(NO_DRIVE), { isDiscovery: true });
    expect([narrowed.causes, narrowed.entries]).toEqual([[], []]);
    expect(narrowed.see(seen(NO_DRIVE, { [DIMM]: null })).causes).toEqual([`critical vanished ${DIMM}`]);
    expect(new Watched().restart({ origin: "https://other" }).see(seen(NO_DRIVE)).causes).toEqual([]);
    expect(new Watched().see(seen(NO_DRIVE, { [SYSTEM]: { SerialNumber: "AN9" } })).causes).toEqual([]);
  });

  test("is not brought back by a stored snapshot that is older than the history", () => {
    const watched = new Watched();
    const stored = { revision: watched.judge.revision, scope: "usual" };
    watched.see(seen(NO_DRIVE)).restart({ stored });
    expect(watched.see(seen()).causes).toEqual(VANISHED);
    expect(watched.see(seen(NO_DRIVE), { isDiscovery: true }).types).toEqual(["removed", "problem_began"]);
    expect(watched.judge.isBehind).toBe(false);
  });

  test("is not brought back by a stored snapshot that was ahead of the history at an earlier crash", () => {
    const watched = new Watched();
    const stored = { revision: watched.judge.revision + 1, scope: "usual" };
    watched.restart({ stored }).see(seen(NO_DRIVE)).restart({ stored });
    expect(watched.see(seen()).causes).toEqual(VANISHED);
  });
});

describe("ECC errors", () => {
  const counts = (CorrectableECCErrorCount, UncorrectableECCErrorCount, more = {}) =>
    seen(
      {
        [`${DIMM}/MemoryMetrics`]: added("MemoryMetrics", {
          Status: undefined,
          LifeTime: { CorrectableECCErrorCount, UncorrectableECCErrorCount },
        }),
      },
      more,
    );

  test("at first sight are no problem", () => {
    expect(new Watched(counts(900, 3)).see(counts(900, 3)).causes).toEqual([]);
  });

  test("that cannot be corrected are critical for seven hours, through a restart", () => {
    const risen = counts(0, 4);
    const watched = new Watched(counts(0, 3)).see(risen).restart();
    expect(watched.see(risen, { after: 419 * MINUTE }).causes).toEqual([`critical ecc ${DIMM}`]);
    expect(watched.see(risen).causes).toEqual([]);
    expect(watched.types).toEqual(["problem_began", "problem_ended"]);
  });

  test.each([
    ["eleven in an hour", 10, [`warning ecc ${DIMM}`]],
    ["eleven in four hours", 80, []],
  ])("that are corrected: %s", (_, minutes, wanted) => {
    const watched = new Watched(counts(0, 0));
    for (const count of [4, 8, 11]) watched.see(counts(count, 0), { after: minutes * MINUTE });
    expect(watched.causes).toEqual(wanted);
  });

  test("that a restarting BMC forgets for a moment have not risen, and new ones after a reset have", () => {
    expect(new Watched(counts(50, 1)).see(counts(0, 0)).see(counts(50, 1)).causes).toEqual([]);
    const reset = new Watched(counts(0, 1)).see(counts(0, 0));
    expect(reset.see(counts(0, 1), { after: 60 * MINUTE }).causes).toEqual([`critical ecc ${DIMM}`]);
  });

  test("end with the module, and its successor's count is a first sight", () => {
    const watched = new Watched(counts(0, 0)).see(counts(0, 1));
    expect(watched.see(counts(0, 2, { [DIMM]: { SerialNumber: "ME7" } })).causes).toEqual([]);
  });
});
