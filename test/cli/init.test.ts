import { existsSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { folderWith, inProject } from "../support/files.ts";
import { cli } from "../support/process.ts";

const read = (file) => readFileSync(file, "utf8");

test("init writes a valid configuration, private secrets and the monitoring files", async () => {
  const path = folderWith();
  const env = { HW_EXPORTER_PASSWORD: "p4ss word" };
  const [first] = await Promise.all([
    cli(["init", path("a/b"), "--listen", ":9200", "--username", 'o"dd: #1'], { env }),
    cli(["init", path("other")]),
  ]);
  const checked = async () => (await cli(["check-config", path("a/b/config.yml")])).stdout;
  expect(await checked()).toContain("valid: 0 targets, admin API on");
  writeFileSync(path("a/b/targets/hosts.txt"), "192.0.2.5\n192.0.2.6\n");
  expect(await checked()).toContain("valid: 2 targets");
  expect(read(path("a/b/bmc-password"))).toBe("p4ss word\n");
  expect(read(path("a/b/admin-token"))).not.toBe(read(path("other/admin-token")));
  for (const secret of ["admin-token", "bmc-password"]) {
    expect(statSync(path("a/b", secret)).mode & 0o777).toBe(0o600);
    expect(first.stdout + first.stderr).not.toContain(read(path("a/b", secret)).trim());
  }
  expect(read(path("a/b/prometheus.yml"))).toContain("http://127.0.0.1:9200/sd");
  expect(read(path("a/b/alerts.yml"))).toBe(read(inProject("monitoring/alerts.yml")));
  expect(readdirSync(path("a/b/dashboards"))).toEqual(readdirSync(inProject("monitoring/dashboards")));
  expect(["hw-exporter.service", "alerts.test.yml"].map((name) => existsSync(path("a/b", name)))).toEqual([
    true,
    false,
  ]);
});

test("init overwrites nothing, and fits the scrape jobs to a configuration that is there", async () => {
  const path = folderWith({ "config.yml": "listen: '[::1]:9348'", "alerts.yml": "mine" });
  symlinkSync(path("elsewhere"), path("hw-exporter.service"));
  const { code, stdout } = await cli(["init", path()]);
  expect([code, stdout.match(/^Kept/gm).length]).toEqual([0, 3]);
  expect([read(path("config.yml")), read(path("alerts.yml"))]).toEqual(["listen: '[::1]:9348'", "mine"]);
  expect(["elsewhere", "admin-token"].filter((name) => existsSync(path(name)))).toEqual([]);
  expect(read(path("prometheus.yml"))).toContain("http://[::1]:9348/sd");
});

test("init names a bad address or folder, and writes nothing", async () => {
  const path = folderWith({ file: "" });
  expect(await cli(["init", path("new"), "--listen", "here"])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("not an address"),
  });
  expect((await cli(["init", path("file")])).stderr).toMatch(/^hw-exporter: .*file.*\n$/);
  expect(readdirSync(path())).toEqual(["file"]);
});
