// The text of docs/metrics.md, from the rules and the daemon's own metrics.
import { MONITOR_HW_FAMILIES, STATUS_FAMILIES, SUMMARY_FAMILIES } from "../dist/fleet/series/status.js";
import { LINK_FACTS, TEXT_FACTS } from "../dist/rules/fact-names.js";
import { loadRules } from "../dist/rules/load.js";
import { HISTORY_METRICS } from "../dist/server/history-metrics.js";
import { BUILD_INFO, LIST_GAUGES, OWN_GAUGES } from "../dist/server/own-metrics.js";

const INTRODUCTION = `# Metrics

<!-- Written by \`npm run generate\` from rules/ and the source. -->

The names are the same on every vendor, for the old and the new Redfish model. Every hardware series has these labels:

| Label | Holds |
|---|---|
| \`target\` | The target's name. The target's own \`labels\` follow it. |
| \`resource\` | The part's place in the snapshot, such as \`Systems/1/Memory/A1\` or \`Chassis/1/Thermal#/Fans/3\`. This is its identity. |
| \`name\` | What a technician would look for: the slot's label where there is one, else the BMC's most telling name. |

- A part has one \`_health\` series, however many places show it, so \`{__name__=~"hw_.+_health"} > 0\` is a valid alert.
  [rules.md](rules.md#one-part-one-series) says how the exporter recognizes them as one part.
- An absent part has only its \`_state\`. The states are Enabled 0, Disabled 1, Absent 2, Deferring 3, InTest 4, Quiesced 5,
  StandbyOffline 6, StandbySpare 7, Starting 8, UnavailableOffline 9, Updating 10, Qualified 11 and Degraded 12.
- Serial numbers, models and versions are only on the \`_info\` series. Join on \`target\` and \`resource\`.
- "Read" says how fresh a value is: \`always\` at each refresh, \`slow\` at least at every tenth, \`discovery\` at each discovery.
  The \`Sensors\` of a chassis that also has \`Thermal\` are \`slow\`. A part that is not healthy is read \`always\`.`;

const code = (names) => [...names].map((name) => `\`${name}\``).join(", ");

function table(headings, rows) {
  return [headings, headings.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}

function areaSection(file, families) {
  const emitters = new Set(file.rules.flatMap((rule) => rule.emitters));
  const rows = [...families.values()]
    .filter(({ emitter }) => emitters.has(emitter))
    .map(({ name, type, labels, help, emitter }) => {
      const own = [...labels].filter((label) => label !== "resource" && label !== "name");
      return [code([name]), type, code(own), emitter.cadence, help];
    });
  const named = [...emitters]
    .map(({ name }) => name)
    .filter((name) => families.has(name) && !emitters.has(families.get(name).emitter));
  const more = named.length > 0 ? `Adds sources for ${code(new Set(named))}.` : "";
  if (rows.length === 0 && more === "") return [];
  const listing = rows.length > 0 ? table(["Metric", "Type", "Further labels", "Read", "Meaning"], rows) : "";
  const [title, ...notes] = file.description.split(/(?<=\.) /);
  return [
    `## ${title.replace(/\.$/, "")}`,
    [`From [${file.name}](../${file.name}).`, ...notes, more].join(" ").trim(),
    listing,
  ];
}

function statusTable(families) {
  return table(
    ["Metric", "Type", "Further labels", "Meaning"],
    families.map(({ name, type, labels, help }) => [code([name]), type, code(labels), help]),
  );
}

function factTable(heading, facts) {
  return table(
    [heading, "Meaning"],
    Object.entries(facts).map(([name, meaning]) => [code([name]), meaning]),
  );
}

export function metricsReference() {
  const { files, families } = loadRules();
  const own = [
    [BUILD_INFO.name, BUILD_INFO.help],
    ...OWN_GAUGES,
    ...LIST_GAUGES,
    ...HISTORY_METRICS.map(({ name, help }) => [name, help]),
  ].map(([name, help]) => [code([name]), help]);
  const sections = [
    INTRODUCTION,
    "## The whole machine",
    "These have `target` and the target's own labels, and are served where the rules include `builtin`. [diagnosis.md](diagnosis.md) explains them.",
    statusTable(SUMMARY_FAMILIES),
    ...files.flatMap((file) => areaSection(file, families)),
    "## Each target",
    statusTable(STATUS_FAMILIES),
    "With `--monitor-hw-config` also:",
    statusTable(MONITOR_HW_FAMILIES),
    "## The process",
    "Beside prom-client's `process_*` and `nodejs_*`, on `/metrics` and `/metrics/exporter`:",
    table(["Metric", "Meaning"], own),
    "## Facts",
    "A rule's [`Facts`](rules.md#facts) give no series. They reach the inventory and the diagnosis.",
    factTable("Text", TEXT_FACTS),
    factTable("Link", LINK_FACTS),
  ];
  return `${sections.filter(Boolean).join("\n\n")}\n`;
}
