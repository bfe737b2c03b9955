/** Small service trees, and what the rules make of them. */

import { snapshotFrom } from "../../src/files/raw-package.ts";
import { parseYaml } from "../../src/input/yaml.ts";
import { buildMachine } from "../../src/machine/builder.ts";
import { compileYaml, loadRules } from "../../src/rules/load.ts";
import { combine } from "../../src/rules/rule-set.ts";
import { render } from "../../src/series/render.ts";

export const ROOT = "/redfish/v1";
export const OK = { State: "Enabled", Health: "OK" };
export const BUILTIN_RULES = loadRules();

export const link = (path) => ({ "@odata.id": ROOT + path });

/** A tree from { "/Systems/1": ["ComputerSystem", { …properties }] }, with a root if it has none. */
export function treeOf(documents) {
  const entries = Object.entries({ "": ["ServiceRoot", {}], ...documents }).map(([path, [type, properties]]) => [
    ROOT + path,
    { ...link(path), "@odata.type": `#${type}.v1_0_0.${type}`, ...properties },
  ]);
  return Object.fromEntries(entries);
}

/** A service root that names its vendor, and so selects that vendor's rule file. */
export const madeBy = (Vendor) => ({ "": ["ServiceRoot", { Vendor }] });

export const rulesOf = (yaml) => combine([compileYaml(parseYaml("site.yml", yaml))]);

export const metricsOf = (snapshot, rules = BUILTIN_RULES) => render(buildMachine(snapshot, rules), rules);

export function parseSamples(text) {
  const lines = text.split("\n").filter((line) => line !== "" && !line.startsWith("#"));
  return lines.map((line) => {
    const [, name, pairs = "", value] = /^([\w:]+)(?:\{(.*)\})? (\S+)$/s.exec(line);
    const labels = [...pairs.matchAll(/(\w+)=("(?:[^"\\]|\\.)*")/g)].map(([, key, quoted]) => [
      key,
      JSON.parse(quoted),
    ]);
    return { name, labels: Object.fromEntries(labels), value: Number(value) };
  });
}

export const samplesOf = (tree, rules) => parseSamples(metricsOf(snapshotFrom(tree), rules));

export const valuesOf = (samples, name) => samples.filter((sample) => sample.name === name).map(({ value }) => value);
