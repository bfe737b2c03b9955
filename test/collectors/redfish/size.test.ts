import { expect, test } from "vitest";
import { parseBody } from "../../../src/collectors/redfish/http/body.ts";
import { MAX_MACHINE_VALUES } from "../../../src/snapshot/size.ts";
import { bmcOf } from "../../support/daemon.ts";
import { collectorOn } from "./support.ts";

test("a reply of too many values is refused before it is parsed", () => {
  const body = Buffer.from(`{"a":[${"{},".repeat(MAX_MACHINE_VALUES)} not even JSON`);
  expect(() => parseBody({ body })).toThrow(/more than the limit of 1000000 values/);
});

test("large documents past a machine's limit are lost one by one, and the rest stays", async () => {
  const bmc = await bmcOf("rack-classic");
  const large = Object.keys(bmc.tree).filter((path) => /\/Memory\/[^/]+$/.test(path));
  for (const path of large) bmc.tree[path] = { ...bmc.tree[path], Oem: { Padding: new Array(190_000).fill(0) } };
  const rig = collectorOn(bmc);
  await rig.discover();
  expect(Object.values(rig.errors())).toEqual(new Array(large.length - 5).fill("too_large"));
  expect(rig.values("hw_temperature_celsius").length).toBeGreaterThan(0);
});
