import { expect, test } from "vitest";
import { MAX_JOBS, MAX_RUNNING_JOBS } from "../../src/fleet/one-off/jobs.ts";
import { MAX_SAVED } from "../../src/fleet/one-off/saved.ts";
import { bmcOf, eventually } from "../support/daemon.ts";
import { apiOn, refused } from "./support.ts";

const SECRET = "only-for-this-job";
const requestFor = ({ url }, more) => ({
  host: url,
  username: "monitor",
  password: SECRET,
  tls_mode: "insecure",
  ...more,
});
const start = async (api, ...request) => (await api.post("/collect", requestFor(...request))).body;
const stalling = () =>
  bmcOf("power8", { password: SECRET, intercept: ({ path }) => (path.includes("/Systems") ? "handled" : undefined) });

test.each([
  ["password", { auth_type: "password", token: "" }],
  ["token", { auth_type: "token", token: SECRET, password: "left in the form" }],
])("a job with a %s saves an entry, logs out, and tells nobody the secret", async (_, auth) => {
  const bmc = await bmcOf("power8", { password: SECRET, token: SECRET });
  const api = await apiOn({});
  const { hostname, port, host } = new URL(bmc.url);
  const { status, body, headers } = await api.post(
    "/collect",
    requestFor(bmc, { host: hostname, port, protocol: "redfish", ...auth }),
  );
  expect([status, headers.get("location")]).toEqual([202, `/api/collect/${body.id}`]);
  const job = await api.jobWhen(body.id, "success");
  expect(job).toMatchObject({
    entry: host,
    pending: 0,
    stages: expect.arrayContaining(["systems, chassis and managers"]),
  });
  const { saved } = await api.get("/targets");
  expect(saved).toMatchObject([{ name: host, origin: "collected", documents: job.documents }]);
  expect(bmc.sessions.size).toBe(0);
  const told = [body, saved, await api.get("/collect"), await api.get(`/export/json?target=${host}`), api.logs];
  expect(JSON.stringify(told)).not.toContain(SECRET);
  expect(await api.post(`/collect/${body.id}/cancel`)).toMatchObject(refused(409, "already ended"));
});

test("a job uses neither the credentials nor the TLS mode of a target at the same address", async () => {
  const bmc = await bmcOf("power8");
  const api = await apiOn({ bmc });
  expect(await api.post("/collect", { host: bmc.url })).toMatchObject(refused(400, "never uses the configured"));
  const wrong = await api.jobWhen((await start(api, bmc)).id, "failed");
  expect([wrong.failure.reason, bmc.stats.badLogins]).toEqual(["auth", 1]);

  const strict = { password: "simulated", tls_mode: undefined };
  const { failure } = await api.jobWhen((await start(api, bmc, strict)).id, "failed");
  expect((await api.get("/targets")).saved).toEqual([]);
  expect(JSON.stringify([wrong, api.logs])).not.toContain(SECRET);
  const [, tls_fingerprint] = /^Set tls_fingerprint to "(.+)" to trust it, or tls_mode to insecure\.$/.exec(
    failure.cure,
  );
  await api.jobWhen((await start(api, bmc, { ...strict, tls_fingerprint })).id, "success");
});

test("a bad request names its field, echoes no secret and reaches no BMC", async () => {
  const bmc = await bmcOf("power8");
  const api = await apiOn({});
  for (const [change, words] of [
    [{ host: "" }, '"host" is missing'],
    [{ host: bmc.url.replace("//", `//a:${SECRET}@`) }, "host: an address must not hold"],
    [{ port: 70000 }, "port: must be 65535 or less"],
    [{ port: 1 }, "port: differs"],
    [{ protocol: "telnet" }, "protocol:"],
    [{ auth: "test" }, "auth: unknown key"],
    [{ password: { value: SECRET } }, "password: must be text"],
    [{ token: SECRET }, "auth_type:"],
    [{ auth_type: "token", token: `${SECRET}\n` }, "token: must be one line"],
    [{ tls_fingerprint: "AB" }, "Remove one"],
    [{ name: "a\nb" }, "one line"],
  ]) {
    const reply = await api.post("/collect", requestFor(bmc, change));
    expect(reply, words).toMatchObject(refused(400, words));
    expect(reply.body.error).not.toContain(SECRET);
  }
  expect(await api.post("/collect", `{"password": ${SECRET}`)).toMatchObject(refused(400, "not a JSON object"));
  expect(await api.post("/collect", " ".repeat(70_000))).toMatchObject(refused(413, "64 KiB"));
  expect([bmc.stats.requests, (await api.get("/collect")).jobs]).toEqual([0, []]);
});

test("jobs wait their turn, and a canceled one logs out, saves nothing and makes way", async () => {
  const bmc = await stalling();
  const api = await apiOn({});
  const jobs = [];
  for (let count = 0; count <= MAX_RUNNING_JOBS; count++) jobs.push(await start(api, bmc));
  expect(jobs.map(({ status }) => status)).toEqual([...Array(MAX_RUNNING_JOBS).fill("running"), "queued"]);
  await eventually(async () => expect((await api.get(`/collect/${jobs[0].id}`)).message).toMatch(/^Reading .+ to go/));
  expect((await api.post(`/collect/${jobs[0].id}/cancel`)).body.status).toBe("canceled");
  await api.jobWhen(jobs.at(-1).id, "running");
  await eventually(() => expect([bmc.stats.logins, bmc.sessions.size]).toEqual([jobs.length, MAX_RUNNING_JOBS]));
  expect((await api.get("/targets")).saved).toEqual([]);
  await api.stop();
  expect(bmc.sessions.size).toBe(0);
});

test("jobs are bounded, and only ended ones are forgotten", async () => {
  const bmc = await stalling();
  const api = await apiOn({});
  const oldest = await start(api, bmc);
  for (let count = 2; count < MAX_SAVED; count++) await start(api, bmc);
  for (let count = 0; count < MAX_JOBS; count++) await api.post(`/collect/${(await start(api, bmc)).id}/cancel`);
  await start(api, bmc);
  expect(await api.post("/collect", requestFor(bmc))).toMatchObject(refused(409, "cancel a job"));
  const { jobs } = await api.get("/collect");
  expect([jobs.length, jobs.at(-1).id]).toEqual([MAX_JOBS, oldest.id]);
});
