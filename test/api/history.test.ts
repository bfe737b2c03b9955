import { expect, test } from "vitest";
import { parseSince } from "../../src/history/query.ts";
import { ADMIN_TOKEN, eventually } from "../support/daemon.ts";
import { folderWith } from "../support/files.ts";
import { note, notes, numbersOf } from "../support/journal.ts";
import { cli } from "../support/process.ts";
import { apiOn, refused } from "./support.ts";

const numbersIn = ({ entries }) => numbersOf(entries.map(({ message }) => message));

async function apiWith(entries, settings) {
  const api = await apiOn({}, settings);
  for (const entry of entries) api.fleet.journal.record(entry.target, [entry], undefined);
  await api.fleet.journal.flush();
  return api;
}

test("the history is filtered and paged, and a new entry shifts no page", async () => {
  const api = await apiWith([...notes(1, 3), note(4, { type: "added" }), note(5, { type: "moved", target: "node2" })]);
  for (const [query, wanted] of [
    ["", [5, 4, 3, 2, 1]],
    ["target=node1", [4, 3, 2, 1]],
    ["type=added,moved", [5, 4]],
    [`since=${note(3).time}&target=node1`, [4, 3]],
    ["since=7d", []],
  ])
    expect(numbersIn(await api.get(`/history?${query}`)), query).toEqual(wanted);

  const first = await api.get("/history?target=node1&limit=2");
  api.fleet.journal.record("node1", [note(6)], undefined);
  const second = await api.get(`/history?target=node1&limit=2&cursor=${first.next_cursor}`);
  expect([...numbersIn(first), ...numbersIn(second), second.next_cursor]).toEqual([4, 3, 2, 1, null]);

  for (const [query, status, cure] of [
    ["target=node9", 404, "no target"],
    ["type=replace", 400, 'Did you mean "replaced"?'],
    ["limit=1001", 400, "from 1 to 1000"],
    ["cursor=x", 400, "whole number"],
    ["since=yesterday", 400, "7d"],
  ])
    expect(await api.call("GET", `/history?${query}`)).toMatchObject(refused(status, cure));
});

test.each([
  ["2d", "2026-02-27T00:00:00Z"],
  ["2026-01-05", "2026-01-05T00:00:00Z"],
  ["2026-01-05 08:30", "2026-01-05T08:30:00Z"],
  ["2026-01-05T08:30:00+02:00", "2026-01-05T06:30:00Z"],
  ["2026-01-05T08:30:00 02:00", "2026-01-05T06:30:00Z"],
])("since %s is %s", (typed, time) => {
  expect(parseSince(typed, Date.parse("2026-03-01"))).toBe(Date.parse(time));
});

test("the exporter's metrics count what is kept and forwarded", async () => {
  const api = await apiWith(notes(1, 3), { forward: { file: folderWith()("events") } });
  await eventually(async () =>
    expect(await api.text()).toContain('forward_sent_entries_total{destination="file"} 3\n'),
  );
  const text = await api.text();
  expect(text).toContain("hw_exporter_history_entries 3\n");
  expect(text).toContain('hw_exporter_forward_dropped_entries_total{destination="file",reason="queue_full"} 0\n');
});

test("the command prints the same from the API and from the state folder", async () => {
  const path = folderWith({
    token: ADMIN_TOKEN,
    wrong: "wrong",
    "config.yml": "state_dir: state\nadmin: { token_env: UNSET }",
  });
  const entries = [
    ...notes(1, 700),
    ...notes(701, 1400, { target: "node2" }),
    note(1401, { target: "node3", message: "a\u001b[2Jb" }),
  ];
  const { url } = await apiWith(entries, { state_dir: path("state") });
  const many = ["--limit", "1200", "--format", "json"];
  const [remote, local, table, wrong] = await Promise.all([
    cli(["history", "--url", url, "--token-file", path("token"), ...many]),
    cli(["history", "--config", path("config.yml"), ...many]),
    cli(["history", "node3", "--state-dir", path("state")]),
    cli(["history", "--url", url, "--token-file", path("wrong")]),
  ]);
  expect(JSON.parse(remote.stdout).entries.map(({ id }) => id)).toEqual(
    Array.from({ length: 1200 }, (_, at) => 1401 - at),
  );
  expect(remote).toMatchObject({ code: 0, stderr: expect.stringContaining("older entries") });
  expect(local).toEqual(remote);
  expect(table.stdout).toMatch(/Message\n {2}2023-11-14T22:36:41Z {2}node3 +log_entry +a \[2Jb\n$/);
  expect(wrong).toMatchObject({ code: 1, stderr: expect.stringContaining("answered 401") });
});
