// The pieces that the dashboards are made of.
import * as dashboard from "@grafana/grafana-foundation-sdk/dashboard";
import * as prometheus from "@grafana/grafana-foundation-sdk/prometheus";
import * as stats from "@grafana/grafana-foundation-sdk/stat";
import * as tables from "@grafana/grafana-foundation-sdk/table";
import * as timeseries from "@grafana/grafana-foundation-sdk/timeseries";
import { DATA_SOURCE, dashboardUrl, grafana, MACHINE_UID } from "./variables.mjs";

/** Value mappings from { value: [word, colour] }, so that no state is told by colour alone. */
export function words(table) {
  const entries = Object.entries(table).map(([value, [text, color]], index) => [value, { text, color, index }]);
  return [{ type: "value", options: Object.fromEntries(entries) }];
}

export const HEALTH = words({
  "-1": ["Not stated", "text"],
  0: ["OK", "green"],
  1: ["Warning", "orange"],
  2: ["Critical", "red"],
});
export const POWER = words({ 0: ["Off", "text"], 1: ["On", "green"] });
export const REACHABLE = words({ 0: ["Down", "red"], 1: ["Up", "green"] });
const SEVERITY = words({ critical: ["Critical", "red"], warning: ["Warning", "orange"] });

/** Every part's health, with the metric's name as `kind`. */
export const healthOf = (matchers, filter = "") =>
  `label_replace({__name__=~"hw_.+_health", ${matchers}}${filter}, "kind", "$1", "__name__", "hw_(.+)_health")`;

export const countOf = (expr) => `count(${expr}) or vector(0)`;

const query = (expr, at = 0) =>
  new prometheus.DataqueryBuilder()
    .datasource(DATA_SOURCE)
    .refId(String.fromCharCode(65 + at))
    .expr(expr);

export const row = (title) => new dashboard.RowBuilder(title);

/** `items` are rows and panels, which fill the grid of 24 columns from left to right. */
export function board({ uid, title, description, variables, links = [], items }) {
  const builder = new dashboard.DashboardBuilder(title)
    .uid(uid)
    .description(description)
    .tags(["hw-exporter"])
    .time({ from: "now-6h", to: "now" })
    .refresh("1m")
    .tooltip(dashboard.DashboardCursorSync.Crosshair)
    .withVariable(new dashboard.DatasourceVariableBuilder("datasource").label("Data source").type("prometheus"));
  for (const one of variables) builder.withVariable(one);
  for (const [text, url] of links) {
    // The SDK's default placement hides a link in a menu.
    builder.link(new dashboard.DashboardLinkBuilder(text).type("link").url(url).placement(undefined));
  }
  for (const [at, item] of items.entries()) {
    if (item instanceof dashboard.RowBuilder) builder.withRow(item.id(at + 1));
    else builder.withPanel(item.id(at + 1).datasource(DATA_SOURCE));
  }
  return builder.build();
}

/** One number or word. With `alarm`, it takes that colour from 1 up. */
export function stat(title, expr, { unit = "none", mappings = [], alarm, span = 4 } = {}) {
  const steps = [{ value: null, color: "text" }, ...(alarm ? [{ value: 1, color: alarm }] : [])];
  return new stats.PanelBuilder()
    .title(title)
    .span(span)
    .height(4)
    .unit(unit)
    .mappings(mappings)
    .noValue("Unknown")
    .graphMode("none")
    .thresholds(new dashboard.ThresholdsConfigBuilder().mode("absolute").steps(steps))
    .withTarget(query(expr).instant());
}

/** `lines` is { legend: expression }. */
export function graph(title, unit, lines, { span = 8, description = "" } = {}) {
  return new timeseries.PanelBuilder()
    .title(title)
    .description(description)
    .span(span)
    .height(8)
    .unit(unit)
    .interval("1m")
    .noValue("Not reported")
    .legend({ build: () => ({ showLegend: true, displayMode: "list", placement: "bottom", calcs: [] }) })
    .targets(Object.entries(lines).map(([legend, expr], at) => query(expr, at).range().legendFormat(legend)));
}

const MACHINE_LINK = {
  title: "Open this machine",
  url: `${dashboardUrl(MACHINE_UID)}&var-target=${grafana("__value.text:percentencode")}`,
};

/** The cell holds the console's address, and shows a word in its place. */
const consoleCell = (machine) => [
  { id: "mappings", value: [{ type: "regex", options: { pattern: ".+", result: { text: "Open", index: 0 } } }] },
  {
    id: "links",
    value: [
      { title: "Open in the console", url: `${grafana("__value.raw:raw")}/#/machine/${machine}`, targetBlank: true },
    ],
  },
];

const wordsIn = (mappings) => [
  { id: "mappings", value: mappings },
  { id: "custom.cellOptions", value: { type: "color-text" } },
];

/**
 * `columns` is { label: heading }, in order; the label "Value" is the sample's value, shown with `unit` or
 * `mappings`. Rows are sorted by the first column unless `sort` names another.
 */
export function table(
  title,
  expr,
  columns,
  { unit, mappings, sort, desc = false, span = 12, height = 8, empty = "None", description = "" } = {},
) {
  const labels = Object.keys(columns);
  const panel = new tables.PanelBuilder()
    .title(title)
    .description(description)
    .span(span)
    .height(height)
    .noValue(empty)
    .filterable(true)
    .withTarget(query(expr).instant().format("table"))
    .withTransformation({ id: "filterFieldsByName", options: { include: { names: labels } } })
    .withTransformation({ id: "sortBy", options: { sort: [{ field: sort ?? labels[0], desc }] } })
    .withTransformation({
      id: "organize",
      options: { indexByName: Object.fromEntries(labels.map((label, at) => [label, at])), renameByName: columns },
    })
    // `empty` is for a table with no rows, not for a cell.
    .overrideByRegexp(".*", [{ id: "noValue", value: "-" }]);
  if (unit) panel.overrideByName(columns.Value, [{ id: "unit", value: unit }]);
  if (mappings) panel.overrideByName(columns.Value, wordsIn(mappings));
  if (columns.severity) panel.overrideByName(columns.severity, wordsIn(SEVERITY));
  if (columns.target) panel.overrideByName(columns.target, [{ id: "links", value: [MACHINE_LINK] }]);
  if (columns.hw_console) {
    const machine = columns.target ? `__data.fields.${columns.target}` : "target";
    panel.overrideByName(columns.hw_console, consoleCell(grafana(`${machine}:percentencode`)));
  }
  // The action is a sentence, and the other columns are a word or two.
  if (columns.hw_action) panel.minWidth(100).overrideByName(columns.hw_action, [{ id: "custom.minWidth", value: 600 }]);
  return panel;
}
