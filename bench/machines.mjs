// The machines that benchmarks run on.
import { drift } from "../dist/simulator/drift.js";
import { loadMachine } from "../dist/simulator/machines.js";

/** A mid-range BMC. */
export const TYPICAL = { requestMs: 100, documentMs: 10, slots: 4 };

/** `machine` with DIMMs added until it has `size` documents. */
export function grown(machine, size) {
  const tree = loadMachine(machine);
  const [listPath, list] = Object.entries(tree).find(([path]) => /\/Systems\/[^/]+\/Memory$/.test(path));
  const { Metrics, ...model } = tree[list.Members[0]["@odata.id"]];
  const members = [...list.Members];
  for (let count = Object.keys(tree).length; count < size; count++) {
    const link = { "@odata.id": `${listPath}/X${count}` };
    tree[link["@odata.id"]] = {
      ...model,
      ...link,
      Id: `X${count}`,
      DeviceLocator: `X${count}`,
      SerialNumber: `SN-X${count}`,
    };
    members.push(link);
  }
  tree[listPath] = { ...list, Members: members, "Members@odata.count": members.length };
  return tree;
}

const VARIANTS = 16;

/**
 * Trees for `count` machines of one model, each with serial numbers of its own, and `move()` to move their readings.
 * The readings come in a few variants, so that the simulator's process stays small.
 */
export function fleetOf(makeTree, count) {
  const variants = Array.from({ length: Math.min(VARIANTS, count) }, makeTree);
  const trees = Array.from({ length: count }, (_, index) => {
    const shared = variants[index % variants.length];
    const withSerial = Object.entries(shared).filter(([, document]) => document.SerialNumber);
    const own = withSerial.map(([path, document]) => [
      path,
      { ...document, SerialNumber: `${document.SerialNumber}-${index}` },
    ]);
    return { shared, own: Object.fromEntries(own), tree: {} };
  });
  function move() {
    for (const variant of variants) drift(variant);
    for (const { tree, shared, own } of trees) Object.assign(tree, shared, own);
  }
  move();
  return { trees: trees.map(({ tree }) => tree), move };
}
