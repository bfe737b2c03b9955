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

/**
 * One machine of a model, with serial numbers and readings of its own, and `move()` to move those readings. It shares the
 * model's other documents, so that the simulator's process stays small.
 */
export function oneOf(model, index) {
  const tree = { ...model };
  const moving = {};
  for (const [path, document] of Object.entries(model)) {
    if (document.SerialNumber) tree[path] = { ...document, SerialNumber: `${document.SerialNumber}-${index}` };
    if (/"(Reading\w*|\w+Watts|DateTime)":/.test(JSON.stringify(document))) moving[path] = tree[path];
  }
  function move() {
    drift(moving);
    Object.assign(tree, moving);
  }
  move();
  return { tree, move };
}

/** Moves each machine once in `intervalMs`, one at a time. Returns a function that stops it. */
export function keepMoving(machines, intervalMs) {
  let turn = 0;
  // A timer runs late, and no refresh may find the readings unchanged.
  const timer = setInterval(() => machines[turn++ % machines.length].move(), (0.8 * intervalMs) / machines.length);
  return () => clearInterval(timer);
}
