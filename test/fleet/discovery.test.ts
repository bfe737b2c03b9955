import { describe, expect, test } from "vitest";
import { parseShard } from "../../src/config/shard.ts";
import { bmcOf, daemonOn, eventually } from "../support/daemon.ts";
import { valuesOf } from "../support/trees.ts";

const sd = async ({ url }) => (await fetch(`${url}/sd`)).json();
const status = async ({ url }, query) => (await fetch(`${url}/metrics?${new URLSearchParams(query)}`)).status;
const hostOf = ({ url }) => new URL(url).host;

test("/sd lists each target so that a job needs no relabelling", async () => {
  const daemon = await daemonOn({ "a b": await bmcOf("power8") }, { defaults: { labels: { rack: "a1" } } });
  expect(await sd(daemon)).toEqual([
    { targets: [hostOf(daemon)], labels: { __param_target: "a b", __metrics_path__: "/metrics", instance: "a b" } },
  ]);
  expect(await sd(await daemonOn({}))).toEqual([]);
});

test("each target is crawled by one shard, and every shard says which", async () => {
  const bmcs = Object.fromEntries(await Promise.all([..."abcdef"].map(async (name) => [name, await bmcOf("power8")])));
  const shards = await Promise.all(
    [0, 1].map((index) => daemonOn(bmcs, {}, { shard: parseShard(`${index}/2`, ["shard-{shard}:9105"]) })),
  );
  const groups = await sd(shards[0]);
  expect(await sd(shards[1])).toEqual(groups);
  expect(new Set(groups.map(({ targets }) => targets[0]))).toEqual(new Set(["shard-0:9105", "shard-1:9105"]));
  for (const { targets, labels } of groups) {
    const statuses = await Promise.all(shards.map((shard) => status(shard, { target: labels.instance })));
    expect(statuses).toEqual(targets[0] === "shard-0:9105" ? [200, 404] : [404, 200]);
  }
  expect(Object.values(bmcs).map(({ stats }) => stats.logins)).toEqual([1, 1, 1, 1, 1, 1]);
});

describe("on demand", () => {
  const auths = {
    test: { username: "monitor", password: "simulated" },
    wrong: { username: "monitor", password: "no" },
  };
  const allowing = (more, bmcs = {}) => daemonOn(bmcs, { auths, on_demand: { allow: ["127.0.0.1/32"], ...more } });
  const isUp = (daemon, name, up = 1) => eventually(() => expect(daemon.fleet.get(name)?.up).toBe(Boolean(up)));

  test("a scrape enrols an allowed host, which logs out when scrapes stop", async () => {
    const [daemon, bmc] = [await allowing(), await bmcOf("power8")];
    await eventually(async () => expect(valuesOf(await daemon.scrape(hostOf(bmc)), "hw_up")).toEqual([1]));
    expect(await status(daemon, { target: `${bmc.url}/` })).toBe(200);
    expect([bmc.stats.logins, await sd(daemon)]).toEqual([1, []]);
    daemon.clock.skip(16 * 60_000);
    await eventually(() => expect([bmc.sessions.size, daemon.fleet.all().length]).toEqual([0, 0]));
  });

  test("no other host is contacted, and no password goes in the clear", async () => {
    const [daemon, bmc] = [await allowing({ allow: ["127.0.0.2/32"] }), await bmcOf("power8")];
    const asked = [
      hostOf(bmc),
      `localhost:${bmc.port}`,
      `127.0.0.2@${hostOf(bmc)}`,
      `${hostOf(bmc)}#127.0.0.2`,
      `http://127.0.0.2:${bmc.port}`,
      "",
    ];
    expect(await Promise.all(asked.map((target) => status(daemon, { target })))).toEqual(asked.map(() => 404));
    expect([daemon.fleet.all().length, bmc.stats.handshakes]).toEqual([0, 0]);
  });

  test("auth= chooses the credentials, and jobs that disagree cannot lock the account", async () => {
    const [daemon, bmc] = [await allowing(), await bmcOf("power8")];
    const target = hostOf(bmc);
    expect(await status(daemon, { target, auth: "unknown" })).toBe(400);
    await status(daemon, { target, auth: "wrong" });
    await isUp(daemon, target, 0);
    for (const auth of ["test", "wrong", "test", "wrong"]) await status(daemon, { target, auth });
    await isUp(daemon, target);
    expect(bmc.stats.badLogins).toBe(1);
  });

  test("their number is bounded, and a configured target is not enrolled again by its address", async () => {
    const [known, first, second] = await Promise.all([bmcOf("power8"), bmcOf("power8"), bmcOf("power8")]);
    const daemon = await allowing({ max_targets: 1 }, { known });
    const statuses = [];
    for (const bmc of [known, first, second]) statuses.push(await status(daemon, { target: hostOf(bmc) }));
    expect(statuses).toEqual([200, 200, 503]);
    expect([known.stats.logins, second.stats.handshakes]).toEqual([1, 0]);
  });

  test("a reload keeps those that are still allowed, and drops the others", async () => {
    const [daemon, bmc] = [await allowing(), await bmcOf("power8")];
    await status(daemon, { target: hostOf(bmc) });
    await isUp(daemon, hostOf(bmc));
    daemon.reloader.reload();
    expect(daemon.fleet.get(hostOf(bmc)).up).toBe(true);
    daemon.fleet.apply({ ...daemon.fleet.config, onDemand: undefined });
    await eventually(() => expect([bmc.sessions.size, daemon.fleet.all().length]).toEqual([0, 0]));
  });
});
