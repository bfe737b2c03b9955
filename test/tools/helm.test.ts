/** The chart, rendered by helm. What a pod would run is run as a process. */
import { mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { delimiter, dirname } from "node:path";
import { CORE_SCHEMA, load, loadAll, mergeTag } from "js-yaml";
import { expect, test } from "vitest";
import { ask, FILES, hashOf, TLS } from "../server/web-support.ts";
import { bmcOf, eventually } from "../support/daemon.ts";
import { folderWith, inProject } from "../support/files.ts";
import { cli, run, startCli } from "../support/process.ts";
import { guideBlocks, textOf } from "./deploy-support.ts";

const CHART = inProject("helm");
const GUIDE = load(guideBlocks("Kubernetes", "yaml")[0]);
const ON = { enabled: true };
const EVERYTHING = {
  ...GUIDE,
  files: { "site.yml": "# {{ not a template }}\n  indented: é\n" },
  web: { existingSecret: "web", tls: true },
  persistence: { ...ON, storageClass: "fast" },
  scrapeConfig: ON,
  scrape: { basicAuth: { username: { name: "login", key: "user" } }, tlsConfig: { serverName: "hw" } },
  nodeSelector: { network: "bmc" },
  tolerations: [{ operator: "Exists" }],
  env: [{ name: "A", value: "b" }],
  extraVolumes: [{ name: "more", emptyDir: {} }],
  extraVolumeMounts: [{ name: "more", mountPath: "/more" }],
};

function helm(args, values = {}) {
  const env = { PATH: process.env.PATH + delimiter + inProject(".cache/bin") };
  const given = args[0] === "package" ? [] : ["--values", folderWith({ "values.json": values })("values.json")];
  return run("helm", [...args, ...given], { env }).catch((cause) => {
    throw new Error("helm is neither on the path nor in .cache/bin. Run .ci/fetch-helm.", { cause });
  });
}

/** The objects by kind, with the exporter's ConfigMap as `files` and the others as `dashboards`. */
async function render(values, { release = "hw-exporter", chart = CHART } = {}) {
  const { code, stdout, stderr } = await helm(["template", release, chart, "--namespace=ops"], values);
  expect(code, stderr).toBe(0);
  const objects = loadAll(stdout).filter(Boolean);
  const kinds = Object.fromEntries(objects.map((object) => [object.kind, object]));
  const [{ data: files }, ...dashboards] = objects.filter(({ kind }) => kind === "ConfigMap");
  const pod = kinds.StatefulSet.spec.template;
  return { ...kinds, files, dashboards, pod, container: pod.spec.containers[0] };
}

/** A folder with the pod's volumes at their mount paths. `secrets` is { name: { key: content } }. */
function mount({ pod, container, files }, secrets) {
  const root = folderWith();
  const entries = container.volumeMounts.flatMap(({ name, mountPath }) => {
    const { configMap, secret } = pod.spec.volumes.find((volume) => volume.name === name);
    const content = configMap ? files : (secrets[secret?.secretName] ?? {});
    return Object.entries(content).map(([key, text]) => [`${mountPath}/${key}`, text]);
  });
  const rooted = (text) => text.replace(/\/(etc\/hw-exporter|run\/secrets|var\/lib\/hw-exporter)/g, root("$1"));
  for (const [path, text] of entries) {
    mkdirSync(dirname(root(path)), { recursive: true });
    writeFileSync(root(path), rooted(text));
  }
  return rooted;
}

test.each([
  ["the defaults", {}],
  ["the guide's values", GUIDE],
  ["every option", EVERYTHING],
])("helm lint --strict passes with %s", async (_, values) => {
  const { code, stdout } = await helm(["lint", "--strict", CHART], values);
  expect(code, stdout).toBe(0);
});

test("the version is up to date", () => {
  expect(load(textOf("helm/Chart.yaml")).appVersion).toBe(JSON.parse(textOf("package.json")).version);
});

test.each([
  [{}, "0 targets"],
  [GUIDE, "1 target,"],
])("check-config takes the rendered configuration %#", async (values, count) => {
  const rooted = mount(await render(values), { bmc: { password: "secret" } });
  const checked = await cli(["check-config", rooted("/etc/hw-exporter/config.yml")]);
  expect(checked).toEqual({ code: 0, stdout: expect.stringContaining(count), stderr: "" });
});

test("the pods pass their probes under TLS, and the ServiceMonitor's path gives each target once", async () => {
  const names = ["a", "b", "c", "d", "e", "f"];
  const { url } = await bmcOf("power8");
  const chart = await render({
    ...GUIDE,
    config: { ...GUIDE.config, defaults: { auth: "monitor", tls: { mode: "insecure" } } },
    targetFiles: { "assets.csv": `name,address\n${names.map((name) => `${name},${url}\n`).join("")}` },
    web: EVERYTHING.web,
  });
  const web = JSON.stringify({ tls_server_config: TLS, basic_auth_users: { alice: hashOf("right") } });
  const { container, StatefulSet, Service, ServiceMonitor, pod } = chart;
  const [{ path, scheme, port }] = ServiceMonitor.spec.endpoints;
  expect([StatefulSet.spec.replicas, StatefulSet.spec.serviceName]).toEqual([2, Service.metadata.name]);
  expect(pod.metadata.labels).toMatchObject(Service.spec.selector);
  expect(Service.metadata.labels).toMatchObject(ServiceMonitor.spec.selector.matchLabels);
  expect(Service.spec.ports).toMatchObject([{ name: port, targetPort: container.ports[0].name }]);

  const owners = [];
  let listed = [];
  for (const podName of [0, 1].map((at) => `${StatefulSet.metadata.name}-${at}`)) {
    const rooted = mount(chart, { bmc: { password: "simulated" }, web: { ...FILES, "web-config.yml": web } });
    const args = container.args.map((arg) => rooted(arg).replace("$(POD_NAME)", podName));
    const host = await startCli([...args, "--listen=127.0.0.1:0"]).printed(/(127\.0\.0\.1:\d+)\/metrics/);
    for (const { httpGet } of [container.startupProbe, container.livenessProbe, container.readinessProbe]) {
      const probe = `${httpGet.scheme.toLowerCase()}://${host}${httpGet.path}`;
      await eventually(async () => expect((await ask(probe)).status).toBe(200));
    }
    const get = async (route) => (await ask(`${scheme}://${host}${route}`, { auth: "alice:right" })).body;
    const scraped = await eventually(async () => {
      const text = await get(path);
      const up = text.match(/(?<=^hw_up\{target=")\w+(?="\} 1$)/gm);
      expect(text).toContain(`\nhw_exporter_targets ${up.length}\n`);
      return up;
    });
    owners.push(...scraped.map((name) => [name, `${podName}.hw-exporter.ops.svc:9105`]));
    listed = JSON.parse(await get("/sd")).map(({ targets, labels }) => [labels.instance, ...targets]);
  }
  expect(listed.map(([name]) => name)).toEqual(names);
  expect(owners.sort()).toEqual(listed);
});

test("where another job scrapes the targets, the ServiceMonitor leaves them out", async () => {
  const { ServiceMonitor, ScrapeConfig } = await render(EVERYTHING);
  expect(ServiceMonitor.spec.endpoints).toMatchObject([{ path: "/metrics/exporter", ...EVERYTHING.scrape }]);
  expect(ScrapeConfig.spec).toMatchObject({
    ...EVERYTHING.scrape,
    httpSDConfigs: [{ url: "https://hw-exporter.ops.svc:9105/sd", ...EVERYTHING.scrape }],
  });
  const alone = await render({ serviceMonitor: { ...ON, exporterOnly: true } });
  expect([alone.ServiceMonitor.spec.endpoints[0].path, alone.ScrapeConfig]).toEqual(["/metrics/exporter", undefined]);
});

test("the packaged chart holds the alerts and dashboards of monitoring/", async () => {
  const folder = folderWith();
  expect((await helm(["package", CHART, "--destination", folder()])).code).toBe(0);
  const { PrometheusRule, dashboards } = await render(GUIDE, { chart: folder(readdirSync(folder())[0]) });
  expect(PrometheusRule.spec).toEqual(
    load(textOf("monitoring/alerts.yml"), { schema: CORE_SCHEMA.withTags(mergeTag) }),
  );
  expect(dashboards.map(({ data }) => data)).toEqual(
    readdirSync(inProject("monitoring/dashboards")).map((name) => ({
      [`hw-exporter-${name}`]: textOf(`monitoring/dashboards/${name}`),
    })),
  );
});

test("values reach the pod unchanged, and every mount has one volume", async () => {
  const { pod, container, files, StatefulSet } = await render(EVERYTHING, { release: "a".repeat(53) });
  expect(files).toMatchObject({ ...EVERYTHING.files, ...EVERYTHING.targetFiles });
  expect(pod.spec).toMatchObject({ nodeSelector: EVERYTHING.nodeSelector, tolerations: EVERYTHING.tolerations });
  expect([pod.spec.securityContext.runAsNonRoot, container.securityContext.readOnlyRootFilesystem]).toEqual([
    true,
    true,
  ]);
  const volumes = [...pod.spec.volumes, ...StatefulSet.spec.volumeClaimTemplates.map(({ metadata }) => metadata)];
  expect(volumes.map(({ name }) => name).sort()).toEqual(container.volumeMounts.map(({ name }) => name).sort());
  expect(StatefulSet.metadata.name).toHaveLength(52);
});

test.each([
  ["config", true, { config: { ...GUIDE.config, max_discoveries: 4 } }],
  ["files", true, { files: { "ca.crt": "new" } }],
  ["a target file", false, { targetFiles: { "assets.csv": "address\n192.0.2.6\n" } }],
])("a change of %s restarts the pods: %s", async (_, restarts, change) => {
  const [before, after] = await Promise.all([render(GUIDE), render({ ...GUIDE, ...change })]);
  expect(JSON.stringify(before.pod) !== JSON.stringify(after.pod)).toBe(restarts);
});

test.each([
  [{}, "216Mi", "512Mi"],
  [{ expectedTargets: 2000, shards: 2 }, "810Mi", "1620Mi"],
  [{ resources: { limits: { memory: "1Gi" } } }, undefined, "1Gi"],
])("%j requests %s of memory, up to %s", async (values, request, limit) => {
  const { requests, limits } = (await render(values)).container.resources;
  expect([requests?.memory, limits.memory]).toEqual([request, limit]);
});

test.each([
  [{ replicas: 2 }, "replicas"],
  [{ shards: 0 }, "shards"],
  [{ image: { tag: 1.1 } }, "tag"],
  [{ serviceMonitor: { enable: true } }, "enable"],
  [{ config: { listen: ":80" } }, "listen"],
  [{ config: { defaults: { intervall: "1m" } } }, "intervall"],
  [{ config: { defaults: { labels: { __a: "b" } } } }, "__a"],
  [{ config: { targets: [{ name: "a" }] } }, "address"],
  [{ config: { auths: { a: { username: "a", password: "hunter2" } } } }, "password"],
  [{ config: { admin: { token: "hunter2" } } }, "token"],
  [{ targetFiles: { "assets.xlsx": "" } }, "assets.xlsx"],
  [{ files: { "config.yml": "" } }, "two files are named config.yml"],
  [{ web: { tls: true } }, "Set web.existingSecret"],
  [{ serviceMonitor: ON, scrape: { interval: "1m", timeout: "61s" } }, "longer than scrape.interval"],
])("%j is refused", async (values, named) => {
  const { code, stderr } = await helm(["template", CHART], values);
  expect([code, stderr]).toEqual([1, expect.stringContaining(named)]);
  expect(stderr).not.toContain("hunter2");
});
