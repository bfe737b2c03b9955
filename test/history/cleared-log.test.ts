/** A log that lists only links is cleared between two refreshes. */
import { expect, test } from "vitest";
import { documentAt } from "../../src/snapshot/snapshot.ts";
import { discovered, needs, requestsFor } from "../collectors/redfish/support.ts";
import { ROOT } from "../support/trees.ts";

const LOG = "/Managers/1/LogServices/SEL/Entries";
const pathOf = (id) => `${ROOT}${LOG}/${id}`;

/** The machine's log begins with three entries. */
async function afterWriting(messages, firstId) {
  const rig = await discovered("failed-drive");
  const { tree } = rig.bmc;
  for (const [at, Message] of messages.entries())
    tree[pathOf(firstId + at)] = { ...tree[pathOf(1)], "@odata.id": pathOf(firstId + at), Message };
  const ids = Array.from({ length: firstId + messages.length - 1 }, (_, at) => at + 1);
  tree[ROOT + LOG].Members = ids.map((id) => ({ "@odata.id": pathOf(id) }));
  rig.bmc.log.length = 0;
  const snapshot = await rig.refresh(needs([LOG]));
  return { rig, read: ids.slice(firstId - 1).map((id) => documentAt(snapshot, pathOf(id)).Message) };
}

test.each([[["a", "b"]], [["a", "b", "c", "d"]]])(
  "entries under ids that are used again are read: %s",
  async (messages) => {
    expect((await afterWriting(messages, 1)).read).toEqual(messages);
  },
);

test("a log that has only grown costs one more request", async () => {
  const { rig, read } = await afterWriting(["new"], 4);
  expect(read).toEqual(["new"]);
  expect(requestsFor(rig.bmc, /Entries\//)).toHaveLength(2);
});
