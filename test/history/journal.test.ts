import { randomBytes } from "node:crypto";
import { cpSync, existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { open } from "node:fs/promises";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { LIMITS } from "../../src/fleet/history/contents.ts";
import { Journal } from "../../src/fleet/history/journal.ts";
import { journalPath } from "../../src/fleet/history/journal-file.ts";
import { historyInFolder } from "../../src/fleet/history/read-folder.ts";
import { StateStore } from "../../src/fleet/state/state-store.ts";
import { folderWith, inProject } from "../support/files.ts";
import { logWith, note, notes, numbersOf } from "../support/journal.ts";

const DAY_MS = 86_400_000;
const journalAt = (file, limits = {}) => new Journal(file, logWith().log, { ...LIMITS, ...limits });
const all = (journal, query) => journal.page({ limit: 1e6, ...query }).entries;
const shown = (journal, query) => numbersOf(all(journal, query).map(({ message }) => message));

describe("the journal", () => {
  test("shows an entry only once it is on disk, and gives the new memory at once", async () => {
    const file = folderWith()("state", "history.jsonl");
    const journal = journalAt(file);
    journal.record("node1", notes(1, 2), { seen: 2 });
    expect([shown(journal), journal.memoryOf("node1")]).toEqual([[], { seen: 2 }]);
    await journal.flush();
    expect(shown(journal)).toEqual([2, 1]);
    expect(statSync(file).mode & 0o777).toBe(0o600);

    const again = journalAt(file);
    again.record("node1", [note(3)], undefined);
    await again.flush();
    expect(all(again)).toEqual([3, 2, 1].map((id) => ({ id, ...note(id) })));
    expect([again.memoryOf("node1"), again.memoryOf("node2")]).toEqual([{ seen: 2 }, undefined]);
  });

  test("cut at any byte, it has a step's entries and its memory, or neither", async () => {
    const path = folderWith();
    const journal = journalAt(path("whole"));
    for (const last of [2, 4]) {
      journal.record("node1", notes(last - 1, last, { name: "Lüfter" }), last);
      await journal.flush();
    }
    const bytes = readFileSync(path("whole"));
    for (let length = 0; length <= bytes.length; length++) {
      writeFileSync(path("cut"), bytes.subarray(0, length));
      const cut = journalAt(path("cut"));
      const seen = cut.memoryOf("node1") ?? 0;
      expect(cut.size).toBe(seen);
      if (length > 1 && length < bytes.length - 3) continue;
      cut.record("node1", notes(seen + 1, 5), 5);
      await cut.flush();
      expect(shown(journalAt(path("cut")))).toEqual([5, 4, 3, 2, 1]);
    }
  });

  test("a disk that fills in the middle of a write holds entries back, and doubles none", async () => {
    const file = folderWith()("history.jsonl");
    const { log, logs } = logWith();
    const journal = new Journal(file, log, { ...LIMITS, queue: 3 });
    journal.record("node1", [note(1)], 1);
    await journal.flush();
    const handle = await open(file);
    const full = vi.spyOn(Object.getPrototypeOf(handle), "datasync");
    onTestFinished(() => full.mockRestore());
    await handle.close();
    full.mockRejectedValue(Object.assign(new Error(), { code: "ENOSPC" }));
    journal.record("node1", [note(2)], 2);
    await journal.flush();
    journal.record("node1", notes(3, 6), 6);
    await journal.flush();
    expect(journal).toMatchObject({ failing: true, failedWrites: 2, lostEntries: 2, size: 1 });
    expect(logs).toEqual([expect.stringContaining("the disk is full")]);

    full.mockRestore();
    await journal.flush();
    expect(journal.failing).toBe(false);
    const again = journalAt(file);
    expect([shown(again), again.memoryOf("node1")]).toEqual([[4, 3, 2, 1], 6]);
  });

  test("its file stays small, and keeps the entries, the memory and the queue", async () => {
    const file = folderWith()("history.jsonl");
    const journal = journalAt(file, { perTarget: 2 });
    journal.setForwarded({ otlp: 0 });
    let memory = "";
    for (let n = 1; n <= 12; n++) {
      memory = randomBytes(200_000).toString("hex");
      journal.record("node1", [note(n)], memory);
      await journal.flush();
    }
    expect(statSync(file).size).toBeLessThan(2 ** 20);
    const again = journalAt(file, { perTarget: 2 });
    expect([shown(again), again.queuedAfter(0, 100).length]).toEqual([[12, 11], 12]);
    expect(again.memoryOf("node1") === memory).toBe(true);
  });

  test.each([
    ["deleted", (file) => rmSync(file)],
    ["written to by something else", (file) => writeFileSync(file, "x".repeat(9999))],
  ])("a file that is %s is written again", async (_, spoil) => {
    const file = folderWith()("history.jsonl");
    const journal = journalAt(file);
    for (const n of [1, 2]) {
      journal.record("node1", [note(n)], n);
      await journal.flush();
      if (n === 1) spoil(file);
    }
    expect(shown(journalAt(file))).toEqual([2, 1]);
  });

  test("a file of a later version is kept under another name", async () => {
    const path = folderWith({ "history.jsonl": '{"version":2}\n' });
    const journal = journalAt(path("history.jsonl"));
    journal.record("node1", [note(1)], 1);
    await journal.flush();
    expect(readFileSync(path("history.jsonl.unreadable"), "utf8")).toBe('{"version":2}\n');
    expect(shown(journalAt(path("history.jsonl")))).toEqual([1]);
  });

  test("a target that is gone is forgotten after a week, unless it returns, and its entries stay", () => {
    const journal = journalAt(undefined);
    const names = ["gone", "back", "scraped", "kept"];
    for (const target of names) journal.record(target, [note(1, { target })], target);
    journal.sweep(["kept"], DAY_MS);
    journal.sweep(["kept", "back"], 7 * DAY_MS);
    journal.memoryOf("scraped");
    journal.sweep(["kept"], 9 * DAY_MS);
    expect(names.map((name) => journal.memoryOf(name))).toEqual([undefined, "back", "scraped", "kept"]);
    expect(journal.size).toBe(4);
  });
});

describe("the bound", () => {
  test("a noisy log pushes out neither its machine's changes nor another machine's log", () => {
    const journal = journalAt(undefined, { perTarget: 3 });
    journal.record("node2", [note(1, { target: "node2" })], 0);
    journal.record("node1", [note(2, { type: "replaced" }), ...notes(3, 50)], 0);
    expect(shown(journal)).toEqual([50, 49, 48, 2, 1]);
  });

  test("a full history takes from the targets that have the most", () => {
    const journal = journalAt(undefined, { bytes: 5000 });
    journal.record("quiet", notes(1, 5, { target: "quiet" }), 0);
    for (const target of ["a", "b"]) journal.record(target, notes(1, 300, { target }), 0);
    expect(shown(journal, { target: "quiet" })).toEqual([5, 4, 3, 2, 1]);
    expect(["a", "b"].map((target) => shown(journal, { target })[10])).toEqual([290, 290]);
    expect(all(journal).reduce((bytes, entry) => bytes + JSON.stringify(entry).length, 0)).toBeLessThanOrEqual(5000);
  });

  test("long text is cut", () => {
    const journal = journalAt(undefined);
    journal.record("node1", [note(1, { message: "x".repeat(1e5) })], 0);
    expect(all(journal)[0].message).toBe(`${"x".repeat(2000)}…`);
  });
});

describe("a state folder", () => {
  test("of before the history opens unchanged", async () => {
    const folder = folderWith()("state");
    cpSync(inProject("testdata/formats/state-v1"), folder, { recursive: true });
    const files = readdirSync(folder);
    const journal = journalAt(journalPath(folder, 0));
    await journal.flush();
    expect(existsSync(journalPath(folder, 0))).toBe(false);
    journal.record("node1", [note(1)], 1);
    await journal.flush();
    expect(readdirSync(folder).sort()).toEqual(["history.jsonl", ...files].sort());
    expect(new StateStore(folder, logWith().log).load("node1").snapshot.documents.size).toBeGreaterThan(0);
  });

  test("with a history of version 1 opens, though its last line is cut short", () => {
    const journal = journalAt(inProject("testdata/formats/history-v1/history.jsonl"));
    expect(all(journal).map(({ id, type }) => [id, type])).toEqual([
      [3, "log_entry"],
      [2, "replaced"],
      [1, "problem_began"],
    ]);
    expect(journal.memoryOf("node1")).toEqual({ step: 2 });
    expect(journal.forwarded).toEqual({ file: 3, otlp: 1 });
    expect(journal.queuedAfter(1, 9).map(({ id }) => id)).toEqual([2, 3]);
  });

  test("that shards share is read as one history", async () => {
    const folder = folderWith()();
    for (const shard of [0, 1]) {
      const journal = journalAt(journalPath(folder, shard));
      journal.record("node1", [note(1 + shard), note(3 + shard)], 0);
      await journal.flush();
    }
    expect(numbersOf(historyInFolder(folder, { limit: 3 }).map(({ message }) => message))).toEqual([4, 3, 2]);
  });
});
