// The dashboards' variables, and the pieces of PromQL and the links that use them.
import * as dashboard from "@grafana/grafana-foundation-sdk/dashboard";

export const FLEET_UID = "hw-exporter-fleet";
export const MACHINE_UID = "hw-exporter-machine";
export const GPU_UID = "hw-exporter-gpu";

/** A variable, as Grafana writes it. */
export const grafana = (name) => `\${${name}}`;

export const DATA_SOURCE = { type: "prometheus", uid: grafana("datasource") };

/** Every target serves this series, even if its BMC has never answered. */
export const EACH_TARGET = "hw_snapshot_max_age_seconds";

const chosen = (value) => ({ text: value, value });

const queryVariable = (name, label, query) =>
  new dashboard.QueryVariableBuilder(name)
    .label(label)
    .datasource(DATA_SOURCE)
    .query(query)
    .refresh(dashboard.VariableRefresh.OnTimeRangeChanged)
    .sort(dashboard.VariableSort.NaturalAsc);

/** "All" also matches the targets that lack the label. */
const valuesVariable = (name, label, query) =>
  queryVariable(name, label, query)
    .multi(true)
    .includeAll(true)
    .allValue(".*")
    .current({ text: "All", value: "$__all" });

/** Chooses one of the targets' labels. If there is none named `usual`, Grafana takes the first, and `job` is always there. */
const labelVariable = (usual, label) =>
  queryVariable(`${usual}_label`, label, `label_names(${EACH_TARGET})`)
    .description(`Which of your targets' labels names the ${usual}. Any label will do.`)
    .regex("/^(?!(?:__name__|instance|target|hw_console)$).+/")
    .current(chosen(usual));

export const JOB = `job=~"${grafana("job")}"`;
const matches = (name) => `${grafana(`${name}_label`)}=~"${grafana(name)}"`;
/** The matchers of the chosen sites and racks. */
export const PLACE = `${matches("site")}, ${matches("rack")}`;
export const SCOPE = `${JOB}, ${PLACE}`;

export const scopeVariables = () => [
  valuesVariable("job", "Job", `label_values(${EACH_TARGET}, job)`),
  labelVariable("site", "Site label"),
  valuesVariable("site", "Site", `label_values(${EACH_TARGET}{${JOB}}, ${grafana("site_label")})`),
  labelVariable("rack", "Rack label"),
  valuesVariable("rack", "Rack", `label_values(${EACH_TARGET}{${JOB}, ${matches("site")}}, ${grafana("rack_label")})`),
];

/** Adds `hw_rack`, as in "north r1". It includes the site, because two sites may each have a rack r1. */
export const withRack = (expr) =>
  `label_replace(label_join(${expr}, "hw_rack", " ", "${grafana("site_label")}", "${grafana("rack_label")}"), "hw_rack", "No label", "hw_rack", " ")`;

export const targetVariable = (selector) => queryVariable("target", "Machine", `label_values(${selector}, target)`);
export const TARGET = `target="${grafana("target")}"`;

/** Adds `hw_console` where a series has none. As in the alerts, the series' own label takes precedence. */
export const withConsole = (expr) => `label_replace(${expr}, "hw_console", "${grafana("console")}", "hw_console", "")`;

/** `console` is what the user enters, and `console_url` is the address of a console that has the matching targets. */
export const consoleVariables = (matchers) => [
  new dashboard.TextBoxVariableBuilder("console")
    .label("Console")
    .description("Where your browser reaches hw-exporter, with no slash at the end. An hw_console label overrides it.")
    .defaultValue("http://localhost:9105")
    .current(chosen("http://localhost:9105")),
  queryVariable(
    "console_url",
    "Console in use",
    `query_result(${withConsole(`group by (hw_console) (${EACH_TARGET}{${matchers}}) or on () vector(1)`)})`,
  )
    .regex('/hw_console="([^"]+)"/')
    .hide(dashboard.VariableHide.HideVariable),
];

export const consoleUrl = (route) => `${grafana("console_url:raw")}/#/${route}`;

/** `kept` names the variables that carry over, beside the data source, the console's address and the time range. */
export const dashboardUrl = (uid, kept = []) =>
  `/d/${uid}?${["datasource", "console", ...kept].map((name) => grafana(`${name}:queryparam`)).join("&")}&${grafana("__url_time_range")}`;

export const SCOPE_NAMES = ["job", "site_label", "site", "rack_label", "rack"];
