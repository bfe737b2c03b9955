/** What Grafana does with a dashboard's variables and queries, as far as the project's dashboards need it. */
import { textOf } from "./deploy-support.ts";

export const dashboardOf = (name) => JSON.parse(textOf(`monitoring/dashboards/${name}.json`));

const BUILT_IN = { datasource: "prometheus", __url_time_range: "from=now-1h&to=now" };

/** Fails on a variable that is not defined, or not yet. */
export function interpolate(text, values) {
  return text.replace(/\$\{([^:}]+)(?::(\w+))?\}/g, (_, name, format) => {
    const value = { ...BUILT_IN, ...values }[name];
    if (value === undefined) throw new Error(`${text} uses the unknown variable ${name}`);
    if (format === "queryparam") return `var-${name}=${encodeURIComponent(value)}`;
    return format === "percentencode" ? encodeURIComponent(value) : value;
  });
}

async function choicesOf({ api, query }, definition) {
  const [, call, argument] = /^(\w+)\((.+)\)$/.exec(definition);
  if (call === "label_names") return api("labels", { "match[]": argument });
  if (call === "query_result") {
    const pairs = (metric) => Object.entries(metric).map(([label, value]) => `${label}="${value}"`);
    return (await query(argument)).map(({ metric, value }) => `{${pairs(metric)}} ${value[1]} ${value[0]}`);
  }
  if (call !== "label_values") throw new Error(`Grafana has no ${call}()`);
  const [, selector, label] = /^(.+), (\w+)$/.exec(argument);
  return api(`label/${label}/values`, { "match[]": selector });
}

/** Opens a dashboard with the variables of `picked`. The others keep their saved value if it is a choice, or else take the first. */
export async function open(prometheus, name, picked = {}) {
  const { templating, panels, links } = dashboardOf(name);
  const [values, choices] = [{}, {}];
  for (const { name, type, query, regex, current, allValue } of templating.list) {
    if (type === "textbox") values[name] = picked[name] ?? query;
    if (type !== "query") continue;
    const pattern = new RegExp(regex ? regex.slice(1, -1) : "");
    choices[name] = (await choicesOf(prometheus, interpolate(query, values)))
      .filter((choice) => pattern.test(choice))
      .map((choice) => pattern.exec(choice)[1] ?? choice);
    const wanted = picked[name] ?? current?.value;
    values[name] = wanted === "$__all" ? allValue : choices[name].includes(wanted) ? wanted : (choices[name][0] ?? "");
  }

  async function run({ expr, instant }) {
    const [query, end] = [interpolate(expr, values), Date.now() / 1000];
    const range = { query, start: end - 20, end, step: 1 };
    return (await (instant ? prometheus.api("query", { query }) : prometheus.api("query_range", range))).result;
  }
  const panel = (title) => panels.find((one) => one.title === title && one.type !== "row");
  return {
    values,
    choices,
    panels: panels.filter(({ type }) => type !== "row"),
    links: Object.fromEntries(links.map(({ title, url }) => [title, interpolate(url, values)])),
    panel,
    run,
    /** The labels and the newest value of each series of a panel's first query. */
    rows: async (title) =>
      (await run(panel(title).targets[0])).map(({ metric, value, values }) => ({
        ...metric,
        Value: Number((value ?? values.at(-1))[1]),
      })),
  };
}
