/** Each file in testdata/bad-config holds one mistake. A comment on its line says what the message must hold. */
import { readdirSync, readFileSync } from "node:fs";
import { Command } from "commander";
import { expect, test } from "vitest";
import { addCheckConfig } from "../../src/cli/check-config.ts";
import { UsageError } from "../../src/cli/usage.ts";
import { bmcOf, specFor } from "../support/daemon.ts";
import { folderWith, inProject } from "../support/files.ts";
import { cli } from "../support/process.ts";

const FOLDER = inProject("testdata/bad-config");
const MARK = "# error: ";

test.each(readdirSync(FOLDER))("%s is refused with its line and its cure", async (name) => {
  const file = `${FOLDER}/${name}`;
  const lines = readFileSync(file, "utf8").split("\n");
  const at = lines.findIndex((line) => line.includes(MARK));
  const program = new Command();
  addCheckConfig(program);

  const error = await program.parseAsync(["check-config", file], { from: "user" }).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(UsageError);
  expect(error.message.split(": ")[0]).toBe(`${file}:${at + 1}`);
  expect(error.message).toContain(lines[at].split(MARK)[1]);
  expect(error.message).not.toContain("hunter2");
});

test("a refusal is one line on standard error, and exit 2", async () => {
  expect(await cli(["check-config", "unknown-key.yml"], { cwd: FOLDER })).toEqual({
    code: 2,
    stdout: "",
    stderr: 'hw-exporter: unknown-key.yml:2: defaults.intervall: unknown key. Did you mean "interval"?\n',
  });
});

test("a wrong rule file stops serve before it contacts a BMC, and the message gives both places", async () => {
  const bmc = await bmcOf("power8");
  const path = folderWith({
    "config.yml": specFor({ bmc }, { defaults: { rules: ["site.yml"] } }),
    "site.yml": "Traverse:\n  Root: /redfish/v1\nMetric: []\n",
  });
  const { code, stderr } = await cli(["serve", "--config", path("config.yml")]);
  expect(code).toBe(2);
  expect(stderr).toMatch(/config\.yml:1: defaults\.rules: .*site\.yml:3: .*Did you mean "Metrics"\?\n$/);
  expect(bmc.stats.requests).toBe(0);
});
