// A large GPU machine, grown from `gpu-node`: 8 GPUs of 18 links each, 300 more sensors, 32 DIMMs and a log of 2,000 entries.
import { loadMachine } from "../dist/simulator/machines.js";

const SYSTEM = "/redfish/v1/Systems/Node";
const CHASSIS = "/redfish/v1/Chassis/Node";
const link = (path) => ({ "@odata.id": path });
const range = (from, to) => Array.from({ length: to - from }, (_, at) => from + at);

/** Puts a document in the tree, and in the collection above it if there is one. */
function add(tree, document) {
  const path = document["@odata.id"];
  const above = path.slice(0, path.lastIndexOf("/"));
  tree[path] = document;
  const members = tree[above]?.Members;
  if (members && !members.some((member) => member["@odata.id"] === path))
    tree[above] = { ...tree[above], Members: [...members, link(path)], "Members@odata.count": members.length + 1 };
}

/** Copies the documents whose paths match, passing their text through `rename`. Each copy has identities of its own. */
function copy(tree, paths, rename) {
  for (const path of Object.keys(tree).filter((one) => paths.test(one))) {
    const document = JSON.parse(rename(JSON.stringify(tree[path])));
    const count = Object.keys(tree).length;
    if (document.SerialNumber) document.SerialNumber += `X${count}`;
    if (document.UUID) document.UUID = String(count).padStart(8, "0") + document.UUID.slice(8);
    add(tree, document);
  }
}

function addLog(tree, count) {
  const [services, log] = [`${SYSTEM}/LogServices`, `${SYSTEM}/LogServices/Events`];
  const collection = (path, type) => ({ ...link(path), "@odata.type": `#${type}.${type}`, Name: type, Members: [] });
  tree[SYSTEM] = { ...tree[SYSTEM], LogServices: link(services) };
  add(tree, collection(services, "LogServiceCollection"));
  add(tree, {
    ...link(log),
    "@odata.type": "#LogService.v1_5_0.LogService",
    Id: "Events",
    Entries: link(`${log}/Entries`),
  });
  const entries = range(0, count).map((id) => ({
    ...link(`${log}/Entries/${id}`),
    "@odata.type": "#LogEntry.v1_15_0.LogEntry",
    Id: String(id),
    Created: new Date(Date.UTC(2025, 0, 1, id)).toISOString(),
    Severity: "OK",
    Message: `Link ${id % 18} of GPU ${id % 8} has been trained.`,
  }));
  for (const entry of entries) tree[entry["@odata.id"]] = entry;
  add(tree, { ...collection(`${log}/Entries`, "LogEntryCollection"), "Members@odata.count": count, Members: entries });
}

export function largeGpuMachine() {
  const tree = loadMachine("gpu-node");
  for (const gpu of range(4, 8))
    copy(tree, /GPU_?1/, (json) => json.replace(/(GPU[_ ]?)1/g, `$1${gpu}`).replace("Slot 2", `Slot ${gpu + 2}`));
  for (const port of range(1, 18)) copy(tree, /NVLink0/, (json) => json.replace(/(NVLink ?)0/g, `$1${port}`));
  for (const dimm of range(3, 31)) copy(tree, /Memory\/A1$/, (json) => json.replace(/(?<=[/_ "]A)1\b/g, dimm));
  const model = tree[`${CHASSIS}/Sensors/CPU0Temp`];
  for (const id of range(0, 300).map((number) => `Board${number}Temp`)) {
    const { RelatedItem, ...sensor } = model;
    add(tree, { ...sensor, ...link(`${CHASSIS}/Sensors/${id}`), Id: id, Name: id });
  }
  addLog(tree, 2000);
  return tree;
}
