/** Finds the machine behind a name, be it a target or a saved entry. */
import { ownerOf } from "../../config/shard.ts";
import type { Known } from "../../files/anonymize/anonymize.ts";
import { knownOf } from "../../fleet/one-off/known.ts";
import type { Published } from "../../fleet/series/published.ts";
import { takingInventory } from "../../inventory/analyze.ts";
import type { Inventory } from "../../inventory/types.ts";
import { inSlices, type Steps } from "../../snapshot/pace.ts";
import type { Snapshot } from "../../snapshot/snapshot.ts";
import { noSuchTarget, refusal } from "./requests.ts";
import type { Services } from "./services.ts";

export interface Found {
  readonly snapshot: Snapshot;
  readonly known: Known;
  readonly published: Published;
}

const inventories = new WeakMap<Snapshot, Promise<Inventory>>();

/** Of the snapshot that is published when the first step runs. Undefined until there is one. */
export function* newInventory(published: Published, { pciNames }: Services): Steps<Inventory | undefined> {
  const { summary } = published;
  const machine = yield* published.machine();
  return machine && summary && (yield* takingInventory(machine, summary.diagnosis, pciNames));
}

/** Kept for as long as its snapshot, since each open console asks for it. Call it straight after `findMachine`. */
export function inventoryFor({ snapshot, published }: Found, services: Services): Promise<Inventory> {
  const inventory = inventories.get(snapshot) ?? (inSlices(newInventory(published, services)) as Promise<Inventory>);
  inventories.set(snapshot, inventory);
  return inventory;
}

export function findMachine({ fleet, saved }: Services, name: string): Found {
  const [target, entry] = [fleet.get(name), saved.get(name)];
  if (target?.snapshot)
    return { snapshot: target.snapshot, known: knownOf(target.config), published: target.published };
  if (target) {
    const why = target.lastError?.advice ?? "its first crawl has not ended. Try again shortly.";
    throw refusal(404, `The target has no snapshot yet: ${why}`);
  }
  if (entry) return { snapshot: entry.snapshot, known: {}, published: entry.published };
  const owner = ownerOf(name, fleet.shard.count);
  if (owner === fleet.shard.index) throw noSuchTarget(name);
  throw refusal(
    404,
    `This is shard ${fleet.shard.index}, and a target of that name belongs to shard ${owner}. Ask there.`,
  );
}
