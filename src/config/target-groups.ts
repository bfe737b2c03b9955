/** Prometheus's groups of targets, from a file_sd file or from HTTP discovery. */
import { InputError } from "../input/errors.ts";
import { checker, listOf, mapping } from "../input/schema.ts";
import { visible } from "../input/text.ts";
import { type Place, parseYaml } from "../input/yaml.ts";
import { dig, isResource, list } from "../snapshot/json.ts";
import { MAX_TARGETS, TOO_MANY_TARGETS } from "./schema.ts";
import { BLANK_LIST, type Entry, type Fields, placed, type TargetList, withoutRepeats } from "./target-list.ts";
import { netboxFields, OOB_LABEL } from "./target-netbox.ts";

const NOT_GROUPS =
  "must be a list of groups, as in Prometheus's file_sd: [{ targets: [192.0.2.5], labels: { rack: a1 } }].";
const NO_ADDRESS = "this target has no address. Fill it in, or remove it.";
/** Prometheus's name for each of a group's `targets`. */
const TARGETS_LABEL = "__address__";

const checkGroup = checker<{ targets?: string[]; labels?: Fields }>(
  mapping({
    targets: listOf({ type: "string" }),
    labels: { type: "object", additionalProperties: { type: "string" } },
  }),
);

/** Without the labels that Prometheus would drop too. */
function fieldsOf(labels: Fields): Fields {
  const own = Object.fromEntries(Object.entries(labels).filter(([label]) => !label.startsWith("__")));
  return labels.__param_auth === undefined ? own : { auth: labels.__param_auth, ...own };
}

export function parseFileSd(file: string, text: string): TargetList {
  const yaml = parseYaml(file, text);
  if (yaml.value === undefined) return BLANK_LIST;
  if (!Array.isArray(yaml.value)) throw yaml.errorAt([], NOT_GROUPS);
  const rows: (Entry | InputError)[] = [];
  function add(row: Entry | InputError, place: Place): void {
    if (rows.push(row) > MAX_TARGETS) throw yaml.errorAt(place, TOO_MANY_TARGETS);
  }
  for (const [group, value] of yaml.value.entries()) {
    let checked: ReturnType<typeof checkGroup>;
    try {
      checked = checkGroup({ ...yaml, value, errorAt: (place, problem) => yaml.errorAt([group, ...place], problem) });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      add(error, [group]);
      continue;
    }
    const fields = fieldsOf(checked.labels ?? {});
    for (const [index, address] of (checked.targets ?? []).entries()) {
      const place = [group, "targets", index];
      const where = (): string => `${file}:${yaml.lineOf(place)}`;
      const errorAt = (_: Place, problem: string): InputError => yaml.errorAt(place, problem);
      add(address === "null" ? errorAt([], NO_ADDRESS) : { address, fields, where, errorAt }, place);
    }
  }
  return { rows, skipped: 0, isExplicit: true };
}

function groupsIn(source: string, text: string): readonly unknown[] {
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch {
    // The parser's own message quotes the reply.
    const cause = /^\s*</.test(text) ? "is a web page, perhaps a login form" : "is not JSON, or it is cut short";
    throw new InputError(`${source}: the reply ${cause}. Check the url and the authorization.`);
  }
  if (Array.isArray(json)) return json;
  const hint = dig(json, "results")
    ? " NetBox serves that through a plugin, at /api/plugins/prometheus-sd/devices/."
    : "";
  throw new InputError(`${source}: the reply ${NOT_GROUPS}${hint}`);
}

function labelsOf(group: unknown): Fields {
  const labels = dig(group, "labels");
  const given = Object.entries(isResource(labels) ? labels : {}).filter(([, value]) => typeof value !== "object");
  return Object.fromEntries(given.map(([name, value]) => [name, String(value)]));
}

/** A reply of HTTP discovery. With an address label, a group is one target, and is skipped if it lacks that label. */
export function parseDiscovery(source: string, text: string, addressLabel?: string): TargetList {
  if (text.trim() === "") throw new InputError(`${source}: the reply is empty. A list of no targets is [].`);
  const groups = groupsIn(source, text);
  // NetBox's `targets` are the hosts, which must not be sent the BMCs' password.
  const label = addressLabel ?? (groups.some((group) => dig(group, "labels", OOB_LABEL)) ? OOB_LABEL : TARGETS_LABEL);
  const rows: (Entry | InputError)[] = [];
  let skipped = 0;
  for (const [index, group] of groups.entries()) {
    const labels = labelsOf(group);
    const { name, ...shared } = netboxFields(labels);
    const place = placed(`${source}, entry ${index + 1}${name ? ` (${name.slice(0, 100)})` : ""}`);
    const labelled = Object.hasOwn(labels, label) ? visible(labels[label] ?? "").replace(/^None$/, "") : "";
    const addresses = label === TARGETS_LABEL ? list(group, "targets") : labelled ? [labelled] : [];
    if (rows.length + Math.max(addresses.length, 1) > MAX_TARGETS) throw place.errorAt([], TOO_MANY_TARGETS);
    if (!isResource(group) || !("targets" in group || labelled))
      rows.push(place.errorAt([], 'must be a group, such as { "targets": ["192.0.2.5"], "labels": {} }.'));
    else if (label !== TARGETS_LABEL && !labelled) skipped++;
    const fields = { ...(name && addresses.length === 1 && { name }), ...shared, ...fieldsOf(labels) };
    for (const address of addresses)
      rows.push(typeof address === "string" ? { address, fields, ...place } : place.errorAt([], NO_ADDRESS));
  }
  return { rows: withoutRepeats(rows), skipped, isExplicit: skipped === 0 };
}
