import { readdirSync, statSync, writeFileSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { bmcOf, daemonOn } from "../support/daemon.ts";
import { folderWith } from "../support/files.ts";

test("state files are for their owner alone, whatever the umask, and whatever was there before", async () => {
  const before = process.umask(0);
  onTestFinished(() => void process.umask(before));
  const path = folderWith();
  const bmc = await bmcOf("power8");
  await (await daemonOn({ bmc }, { state_dir: path("a") })).stop();
  const [name] = readdirSync(path("a"));
  for (const file of [name, `${name}.tmp`]) writeFileSync(path(file), "left by another", { mode: 0o666 });
  await (await daemonOn({ bmc }, { state_dir: path() })).stop();

  expect(readdirSync(path()).sort()).toEqual(["a", name, "history.jsonl"]);
  expect(
    [path("a"), path("a", name), path(name), path("history.jsonl")].map((file) => statSync(file).mode & 0o777),
  ).toEqual([0o700, 0o600, 0o600, 0o600]);
});
