import { expect, test } from "vitest";
import { MACHINES } from "../../src/simulator/machines.ts";
import { bmcOf, daemonOn } from "../support/daemon.ts";

// Pinned, so that a change which loads the BMC more has to be made on purpose.
const REQUESTS = {
  "rack-classic": { discovery: 70, tenRefreshes: 280 },
  "gpu-node": { discovery: 97, tenRefreshes: 123 },
  "failed-drive": { discovery: 43, tenRefreshes: 75 },
  power8: { discovery: 41, tenRefreshes: 102 },
};

test.each(MACHINES)("the requests that %s gets", async (machine) => {
  const bmc = await bmcOf(machine);
  const daemon = await daemonOn({ node: bmc });
  const discovery = bmc.stats.requests;
  for (let round = 0; round < 10; round++) await daemon.crawl("node");
  expect({ discovery, tenRefreshes: bmc.stats.requests - discovery }).toEqual(REQUESTS[machine]);
  expect(bmc.stats.logins).toBe(1);
  expect(bmc.stats.peak).toBeLessThanOrEqual(4);
});
