import { expect, test } from "vitest";
import { loadMachine } from "../../src/simulator/machines.ts";
import { ADMIN_TOKEN, bmcOf } from "../support/daemon.ts";
import { folderWith } from "../support/files.ts";
import { cli } from "../support/process.ts";
import { apiOn, refused } from "./support.ts";

const DRIVES = "Systems/1/Storage/RAID1/Drives";

test("the route and the command accept a vanished part", async () => {
  const tree = loadMachine("rack-classic");
  const api = await apiOn({ bmc: await bmcOf(tree) });
  for (const bay of ["Bay1", "Bay2"]) {
    const path = `/redfish/v1/${DRIVES}/${bay}`;
    tree[path] = { "@odata.id": path, "@odata.type": tree[path]["@odata.type"], Status: { State: "Absent" } };
  }
  await api.crawl("bmc");
  const missed = async () => (await api.get("/inventory?target=bmc")).problems.map(({ resource }) => resource);
  expect(await missed()).toEqual([`${DRIVES}/Bay1`, `${DRIVES}/Bay2`]);

  expect(await api.post(`/accept?target=bmc&resource=${DRIVES}/Bay0`)).toMatchObject(refused(409, "No vanished part"));
  expect(await api.post("/accept?target=other")).toMatchObject(refused(404, "no target"));
  const { body } = await api.post(`/accept?target=bmc&resource=${DRIVES}/Bay1`);
  expect(body.accepted).toMatchObject([{ serial: "OS96K30152", finding: "vanished" }]);
  expect(await missed()).toEqual([`${DRIVES}/Bay2`]);

  const flags = ["--url", api.url, "--token-file", folderWith({ token: ADMIN_TOKEN })("token")];
  expect((await cli(["accept", "bmc", ...flags])).stdout).toMatch(/^Accepted: Drive "Bay 2" was fitted/);
  expect(await api.text("bmc")).not.toContain("hw_problem{");
});
