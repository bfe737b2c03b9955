/** Turns what the tools have told into a Redfish tree. */
import type { Steps } from "../../../snapshot/pace.ts";
import type { Imported } from "../format.ts";
import { TreeBuilder } from "../tree-builder.ts";
import { addBoard } from "./board-tree.ts";
import { addCard, type Card, cardsOf, isGpu } from "./cards.ts";
import { addDrives } from "./drive-tree.ts";
import { faultIf, statusOf } from "./faults.ts";
import { isOffTheBus } from "./gpu-faults.ts";
import { addGpus } from "./gpu-tree.ts";
import { addGap, type Host } from "./host.ts";

export function* importHost(host: Host): Steps<Imported> {
  const tree = new TreeBuilder();
  addBoard(tree, host);
  const gpus: Card[] = [];
  for (const card of cardsOf(host)) {
    const faults = faultIf(isOffTheBus(card, host), "Warning", "It answers no PCI request.");
    if (isGpu(card) || host.gpus.has(card.address)) gpus.push(card);
    else addCard(tree, card, { Status: statusOf(faults) });
    yield;
  }
  yield* addGpus(tree, host, gpus);
  yield* addDrives(tree, host);
  for (const { smart, name } of host.drives.values())
    if (smart.passed === undefined)
      addGap(host, "smartctl", `for ${name || smart.model || "a drive"} has no verdict on its health`);
  return { tree: tree.build(), gaps: host.gaps, collectedAt: host.clock?.now };
}
