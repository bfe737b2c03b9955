/** The Dockerfile's steps, run without Docker: each stage's root is a folder here. npm needs its registry or a full cache. */
import { chmodSync, cpSync, existsSync, mkdirSync, readdirSync, statSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { globSync } from "tinyglobby";
import { expect, test } from "vitest";
import { DEMO_FLEET } from "../../src/simulator/demo/fleet.ts";
import { ask, FILES, hashOf, TLS } from "../server/web-support.ts";
import { bmcOf, eventually, specFor } from "../support/daemon.ts";
import { scrape } from "../support/exposition.ts";
import { folderWith, inProject } from "../support/files.ts";
import { METRICS_URL, start } from "../support/process.ts";
import { valuesOf } from "../support/trees.ts";
import { outputOf, textOf } from "./deploy-support.ts";

const linesOf = (file) =>
  textOf(file)
    .replaceAll("\\\n", "")
    .split("\n")
    .filter((line) => /^[^#]/.test(line));

function buildContext() {
  const [everything, ...kept] = linesOf(".dockerignore");
  expect([everything, kept.filter((line) => !line.startsWith("!"))]).toEqual(["*", []]);
  const context = folderWith();
  const patterns = kept.map((line) => line.slice(1));
  for (const file of globSync(patterns, { cwd: inProject(), dot: true })) cpSync(inProject(file), context(file));
  return context;
}

function copy(words, stage, stages, context) {
  const from = words[0].startsWith("--from=") ? stages[words.shift().slice("--from=".length)].root : context;
  const destination = stage.root(resolve(stage.workdir, words.pop()));
  for (const source of words) {
    const to = statSync(from(source)).isDirectory() ? destination : join(destination, basename(source));
    cpSync(from(source), to, { recursive: true, verbatimSymlinks: true });
  }
}

/** Gives the last stage. The step that installs Debian's packages would change this machine, so it is only parsed. */
async function build() {
  const [context, stages] = [buildContext(), {}];
  let stage = {};
  for (const line of linesOf("Dockerfile")) {
    const [instruction, ...words] = line.split(/\s+/);
    const rest = words.join(" ");
    if (instruction === "FROM") {
      stage = { root: folderWith(), workdir: "/", env: {} };
      stages[words[2]] = stage;
    } else if (instruction === "WORKDIR") {
      stage.workdir = resolve(stage.workdir, rest);
      mkdirSync(stage.root(stage.workdir), { recursive: true });
    } else if (instruction === "RUN" && words[0] === "apt-get") {
      await outputOf("sh", ["-nc", rest]);
      stage.packages = /apt-get install ([^&]+)/.exec(rest)[1].match(/(?<=^| )[^- ]\S*/g);
    } else if (instruction === "RUN") {
      await outputOf("sh", ["-c", rest], { cwd: stage.root(stage.workdir), env: stage.env });
    } else if (instruction === "COPY") copy(words, stage, stages, context);
    else if (instruction === "ENV") {
      for (const [name, value] of words.map((word) => word.split("=")))
        stage.env[name] = value.replace(/^\//, stage.root("/")).replace("$PATH", dirname(process.execPath));
    } else if (["ENTRYPOINT", "CMD", "HEALTHCHECK"].includes(instruction)) {
      stage[instruction] = JSON.parse(rest.slice(rest.indexOf("[")));
    } else if (instruction === "USER") stage.user = rest.split(":");
    else expect(["ARG", "EXPOSE"], "an instruction that this test cannot run").toContain(instruction);
  }
  return stage;
}

/** Where the tests run as root, the image's user takes over, and can write to none of its files. */
function startIn({ root, workdir, env, user: [uid, gid] }, command, more = {}) {
  const asUser = process.getuid() === 0 ? ["setpriv", `--reuid=${uid}`, `--regid=${gid}`, "--clear-groups"] : [];
  const variables = Object.entries({ ...env, ...more }).map((pair) => pair.join("="));
  const [program, ...args] = [
    ...asUser,
    "env",
    "-i",
    ...variables,
    ...command.map((word) => word.replace(/^\//, root("/"))),
  ];
  return start(program, args, { cwd: root(workdir) });
}

test("the Dockerfile's steps give a program that runs as its user, and passes its health check", async () => {
  const image = await build();
  chmodSync(image.root(), 0o755);
  const health = async (url) =>
    (await startIn(image, image.HEALTHCHECK, { HEALTHCHECK_ADDRESS: new URL(url).host }).ended).code;

  expect(Number(image.user[0])).toBeGreaterThan(0);
  expect(image.packages).toEqual(["ipmitool", "pci.ids"]);
  await outputOf("dpkg-query", ["--status", ...image.packages]);
  expect(readdirSync(image.root(image.workdir))).not.toContain("src");
  for (const name of Object.keys(JSON.parse(textOf("package.json")).devDependencies))
    expect(existsSync(image.root(image.workdir, "node_modules", name)), name).toBe(false);

  const demo = startIn(image, [...image.ENTRYPOINT, "demo", "--listen", "127.0.0.1:0"]);
  const plain = await demo.printed(METRICS_URL);
  expect(valuesOf(await scrape(`${plain}/metrics`), "hw_up")).toEqual(DEMO_FLEET.map(({ isDead }) => (isDead ? 0 : 1)));
  expect(await health(plain)).toBe(0);
  expect((await demo.stop()).code).toBe(0);
  expect(await health(plain)).toBe(1);

  const mounted = folderWith({
    ...FILES,
    "config.yml": specFor({ node: await bmcOf("failed-drive") }),
    "web.yml": { tls_server_config: TLS, basic_auth_users: { alice: hashOf("right") } },
  });
  chmodSync(mounted(), 0o755);
  cpSync(mounted(), image.root("/etc/hw-exporter"), { recursive: true });
  const serve = startIn(image, [...image.ENTRYPOINT, ...image.CMD, "--web.config.file", "/etc/hw-exporter/web.yml"]);
  const secure = await serve.printed(/(https:\S+)\/metrics/);
  await eventually(async () =>
    expect((await ask(`${secure}/metrics`, { auth: "alice:right" })).body).toMatch(/^hw_drive_health\{.*\} 2$/m),
  );
  expect(await health(secure)).toBe(0);
  expect((await serve.stop()).code).toBe(0);
});
