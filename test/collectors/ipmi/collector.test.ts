import { existsSync, rmSync } from "node:fs";
import { expect, test, vi } from "vitest";
import { MAX_CHILDREN } from "../../../src/collectors/ipmi/client.ts";
import { COMMANDS } from "../../../src/collectors/ipmi/output.ts";
import { documentAt } from "../../../src/snapshot/snapshot.ts";
import { eventually } from "../../support/daemon.ts";
import { fan } from "./machine.ts";
import { answers, collectorOf, fakeIpmitool, info, isRunning, LIST_LOG, LOG_LINE, login, SENSORS } from "./support.ts";

const { chassis, readings, recordsInfo, logInfo, power, alive, records, frus } = COMMANDS;
const CHASSIS = "/redfish/v1/Chassis/1";
const asked = (bmc) => bmc.calls().flatMap(({ commands }) => commands);
const failure = (reason, words) => ({ reason, advice: expect.stringContaining(words) });

async function discovered(behaviour, options) {
  const bmc = fakeIpmitool(behaviour);
  const collector = collectorOf(options);
  const snapshot = await collector.discover();
  bmc.calls();
  return { bmc, collector, snapshot };
}

test("the child gets the password in a bare environment, and a private folder that is then removed", async () => {
  const { bmc, snapshot } = await discovered();
  const [{ args, env, cwd, mode }] = bmc.all();
  expect(args.join(" ")).toContain("-I lanplus -H 127.0.0.1 -p 623 -U monitor -E -C 3 -L user");
  expect(env).toMatchObject({ LC_ALL: "C", TZ: "UTC", IPMI_PASSWORD: "s3cret" });
  expect(env).not.toHaveProperty("PATH");
  expect(JSON.stringify([args, snapshot.clientOutput])).not.toContain("s3cret");
  expect([mode, existsSync(cwd)]).toEqual([0o700, false]);
  expect(documentAt(snapshot, `${CHASSIS}/Sensors/01`).Name).toBe("Inlet °");
});

test("a refresh is one session on cached records, also after a restart", async () => {
  const { bmc, collector, snapshot } = await discovered();
  for (const one of [collector, collectorOf({ seed: snapshot })]) {
    const { documents } = await one.refresh();
    expect(bmc.calls()).toMatchObject([
      { commands: [chassis, readings, recordsInfo, logInfo, power, alive], isCached: true },
    ]);
    for (const [path, document] of snapshot.documents) expect(documents.get(path)).toBe(document);
  }
});

test.each([
  [" rsp=0xc1): Invalid command", false],
  [" rsp=0xc0): Node busy", true],
  [")", true],
])("after %j, DCMI is asked again before discovery: %s", async (ending, isAsked) => {
  const stderr = `Unable to send RAW command (channel=0x0 netfn=0x2c lun=0x0 cmd=0x2${ending}\n`;
  const { bmc, collector } = await discovered({ stderr });
  expect((await collector.refresh()).errors).toEqual([]);
  expect(asked(bmc).includes(power)).toBe(isAsked);
  await collector.discover();
  expect(asked(bmc)).toContain(power);
});

test("a changed repository is read again at once, with the FRUs", async () => {
  const { bmc, collector } = await discovered();
  bmc.become({ output: answers([...SENSORS, fan("New", "900 RPM")], { [recordsInfo]: info("03") }) });
  expect(documentAt(await collector.refresh(), `${CHASSIS}/Sensors/03`).Reading).toBe(900);
  expect(asked(bmc)).toEqual(expect.arrayContaining([records, frus]));
  await collector.refresh();
  expect(bmc.calls()).toHaveLength(1);
});

test("a repository whose time always moves is read again only once", async () => {
  const { bmc, collector } = await discovered();
  for (const time of ["02", "03", "04"]) {
    bmc.become({ output: answers(SENSORS, { [recordsInfo]: info("02", time) }) });
    await collector.refresh();
  }
  expect(asked(bmc).filter((command) => command === records)).toHaveLength(1);
});

test("records that break off are reported, and never take known sensors away", async () => {
  const stderr = "Get SDR 0003 command failed: Timeout\n";
  const { bmc, collector, snapshot } = await discovered({ stderr });
  expect(snapshot.errors).toMatchObject([{ path: `${CHASSIS}/Sensors` }]);
  bmc.become({ stderr, output: answers(SENSORS.slice(0, 1)) });
  await expect(collector.discover()).rejects.toMatchObject(failure("bad_reply", "sensor records"));
});

test("the log is read when it changes, and is empty once cleared", async () => {
  const { bmc, collector } = await discovered();
  const entries = async () =>
    documentAt(await collector.refresh(), "/redfish/v1/Managers/1/LogServices/SEL/Entries").Members;
  bmc.become({
    output: answers(SENSORS, { [logInfo]: info("02"), [LIST_LOG]: LOG_LINE + LOG_LINE.replace("1", "2") }),
  });
  expect(await entries()).toHaveLength(2);
  bmc.become({ output: answers(SENSORS, { [logInfo]: info("00") }) });
  expect(await entries()).toEqual([]);
  expect(asked(bmc).filter((command) => command === LIST_LOG)).toHaveLength(1);
});

test("a long log that can only be walked is left alone for a while, and then caught up with", async () => {
  let now = 0;
  const long = (count) => ({ output: answers(SENSORS, { [logInfo]: info(count) }) });
  const { bmc, collector } = await discovered(long("f0"), { now: () => now });
  bmc.become(long("f1"));
  await collector.refresh();
  expect(asked(bmc)).not.toContain(LIST_LOG);
  now += 600_000;
  await collector.refresh();
  expect(asked(bmc)).toContain(LIST_LOG);
});

test.each([frus, LIST_LOG])("a crash on %s costs that part alone, until it can be read", async (crashesOn) => {
  let now = 0;
  const onError = vi.fn();
  const { bmc, collector, snapshot } = await discovered({ crashesOn }, { onError, now: () => now });
  expect(snapshot.errors).toMatchObject([{ reason: "bad_reply" }]);
  expect(snapshot.documents.has(`${CHASSIS}/Sensors/01`)).toBe(true);
  expect((await collector.refresh()).errors).toHaveLength(1);
  expect(onError).toHaveBeenCalledOnce();
  bmc.become({});
  now += 600_000;
  expect((await collector.refresh()).errors).toEqual([]);
});

test.each([
  [{ refusesLogin: "> RAKP 2 HMAC is invalid" }, "auth", "rejected the password"],
  [{ refusesLogin: "RAKP 2 message indicates an error : unauthorized name" }, "auth", "user name"],
  [{ refusesLogin: "RAKP 2 message indicates an error : unauthorized role" }, "auth", "ipmi.privilege"],
  [{ refusesLogin: "Error in open session response message : insufficient resources for session" }, "busy", "session"],
  [{ refusesLogin: "Get Auth Capabilities error" }, "connect", "UDP"],
  [{ refusesLogin: "Address lookup for bmc failed\nCould not open socket!" }, "dns", "name"],
  [{ suite: "8" }, "tls", "ipmi.cipher_suite"],
  [{ floods: true }, "too_large", "2 MiB"],
  [{ output: answers(SENSORS, { [alive]: "" }) }, "timeout", "stopped answering"],
  [{ output: answers([]) }, "bad_reply", "sensor records"],
  [{ output: answers(SENSORS, { [readings]: "" }) }, "bad_reply", "no sensors"],
])("failure %#", async (behaviour, reason, words) => {
  fakeIpmitool(behaviour);
  await expect(collectorOf().discover()).rejects.toMatchObject(failure(reason, words));
});

test("a missing client names its package, and a missing folder its variable", async () => {
  const bmc = fakeIpmitool();
  vi.stubEnv("TMPDIR", bmc.path("none"));
  await expect(collectorOf().discover()).rejects.toMatchObject(failure("internal", "TMPDIR"));
  rmSync(bmc.path("ipmitool"));
  await expect(collectorOf().discover()).rejects.toMatchObject(failure("internal", "Install the package ipmitool"));
});

test.each([
  login("a", "-x"),
  login("a", "a\nb"),
  login("a\0b"),
  login("x".repeat(21)),
  { ...login(), method: "token" },
])("unusable login %# starts no child", async (credentials) => {
  const bmc = fakeIpmitool();
  await expect(collectorOf({ credentials: () => [credentials] }).discover()).rejects.toMatchObject(
    failure("auth", "IPMI"),
  );
  expect(bmc.calls()).toEqual([]);
});

test("a rejected password is not sent again, but a new one is at once", async () => {
  const bmc = fakeIpmitool({ refusesLogin: "> RAKP 2 HMAC is invalid" });
  let credentials = login("old");
  const collector = collectorOf({ credentials: () => [credentials] });
  for (const _ of [1, 2, 3]) await expect(collector.discover()).rejects.toMatchObject({ reason: "auth" });
  expect(bmc.calls()).toHaveLength(1);
  bmc.become({});
  credentials = login("new");
  expect((await collector.discover()).protocol).toBe("ipmi");
});

test("the cipher suite that works is found once, and one that is set is the only one tried", async () => {
  const { bmc } = await discovered({ suite: "17" });
  expect(bmc.all().map(({ args }) => args[args.indexOf("-C") + 1])).toEqual(["3", "17", "17", "17", "17"]);
  await expect(collectorOf({ ipmi: { cipherSuite: 3 } }).discover()).rejects.toMatchObject({ reason: "tls" });
  expect(bmc.calls()).toHaveLength(1);
});

test("a child that hangs meets its deadline", async () => {
  fakeIpmitool({ hangs: true });
  await expect(collectorOf({ timeoutMs: 10 }).discover()).rejects.toMatchObject(failure("timeout", "in time"));
});

test("closing ends a child that ignores being asked", async () => {
  const bmc = fakeIpmitool({ hangs: true, ignoresSignals: true });
  const collector = collectorOf();
  const ended = collector.discover().catch((error) => error);
  await eventually(() => expect(bmc.all()).toHaveLength(1));
  await collector.close();
  expect([(await ended).reason, isRunning(bmc.all()[0].pid)]).toEqual(["canceled", false]);
});

test("silent BMCs are bounded, and hold up neither a live one nor a new one", async () => {
  const { bmc, collector: live } = await discovered();
  const dead = Array.from({ length: MAX_CHILDREN.silent + 2 }, () => collectorOf({ port: 1 }));
  bmc.become({ refusesLogin: "Get Auth Capabilities error" });
  await Promise.allSettled(dead.map((one) => one.discover()));
  bmc.become({ hangs: "1" });
  const before = bmc.all().length;
  const hanging = () =>
    bmc
      .all()
      .slice(before)
      .filter(({ args }) => args.includes("1"));
  const ended = Promise.allSettled(dead.map((one) => one.discover()));
  await eventually(() => expect(hanging().length).toBeGreaterThanOrEqual(MAX_CHILDREN.silent));
  await Promise.all([live.refresh(), collectorOf().discover()]);
  await Promise.all(dead.map((one) => one.close()));
  expect(hanging()).toHaveLength(MAX_CHILDREN.silent);
  expect((await ended).map(({ reason }) => reason.reason)).toEqual(dead.map(() => "canceled"));
});
