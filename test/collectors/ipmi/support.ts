/** A collector that runs a fake ipmitool. */
import { chmodSync, readFileSync, writeFileSync } from "node:fs";
import { onTestFinished, vi } from "vitest";
import { IpmiCollector } from "../../../src/collectors/ipmi/collector.ts";
import { COMMANDS } from "../../../src/collectors/ipmi/output.ts";
import { Secret } from "../../../src/collectors/secret.ts";
import { folderWith, inProject } from "../../support/files.ts";
import { FRUS, outputOf, supply, temperature } from "./machine.ts";

export const SENSORS = [temperature("Inlet °", "23 degrees C"), supply("PS1 Status", "Presence detected")];
export const LOG_LINE = "   1 | 03/04/21 | 05:06:07 UTC | Power Supply PS1 Status | Failure detected | Asserted\n";
export const LIST_LOG = `${COMMANDS.log} last 100`;
export const info = (count, added = "01") => ` 51 ${count} 00 ff ff ${added} 00 00 00 00 00 00 00 02\n`;

export const answers = (sensors = SENSORS, more = {}) =>
  outputOf(sensors, {
    [COMMANDS.alive]: " 20 01\n",
    [COMMANDS.frus]: FRUS,
    [COMMANDS.recordsInfo]: info("02"),
    [COMMANDS.logInfo]: info("01"),
    [LIST_LOG]: LOG_LINE,
    ...more,
  });

/** Makes it the only program on the PATH. `calls()` gives the runs since it was last asked. */
export function fakeIpmitool(behaviour = {}) {
  const source = `#!${process.execPath}\nrequire(${JSON.stringify(inProject("test/collectors/ipmi/fake-ipmitool.cjs"))});\n`;
  const path = folderWith({ ipmitool: source, "calls.jsonl": "" });
  chmodSync(path("ipmitool"), 0o755);
  vi.stubEnv("PATH", path());
  onTestFinished(() => vi.unstubAllEnvs());
  const become = (next) => writeFileSync(path("bmc.json"), JSON.stringify({ output: answers(), ...next }));
  become(behaviour);
  const all = () => readFileSync(path("calls.jsonl"), "utf8").split("\n").slice(0, -1).map(JSON.parse);
  let seen = 0;
  function calls() {
    const fresh = all().slice(seen);
    seen += fresh.length;
    return fresh;
  }
  return { path, become, all, calls };
}

export const login = (password = "s3cret", username = "monitor") => ({
  method: "auto",
  username,
  secret: new Secret(password),
});

export function collectorOf({ port = 623, timeoutMs = 60_000, ipmi, ...options } = {}) {
  const settings = { origin: `ipmi://127.0.0.1:${port}`, timeoutMs };
  const collector = new IpmiCollector(
    { settings, credentials: () => [login()], ...options },
    { privilege: "user", ...ipmi },
  );
  onTestFinished(() => collector.close());
  return collector;
}

export function isRunning(pid) {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}
