/** A probe with the real ipmitool, against OpenIPMI's simulator. */
import { expect, test } from "vitest";
import { probeAll } from "../../src/fleet/one-off/probe.ts";
import { configOf } from "../support/daemon.ts";
import { ipmiSim } from "./ipmi-support.ts";

test("a probe over IPMI gives the model in the built-in FRU, or the rejection", async () => {
  const { url, ipmitool } = await ipmiSim();
  const { targets } = configOf({
    auths: { right: { username: "admin", password: "simpass" }, wrong: { username: "admin", password: "other" } },
    defaults: { protocol: "ipmi" },
    targets: ["right", "wrong"].map((auth) => ({ name: auth, address: url, auth })),
  });
  const [right, wrong] = await probeAll(targets, { signal: new AbortController().signal, concurrency: 2 });
  const [, model] = /Product Name +: (.+)/.exec((await ipmitool("fru print 0")).stdout);
  expect([right.result.model, wrong.result.reason]).toEqual([model, "auth"]);
});
