// The table of causes that each dashboard opens with. It reads the exporter's series, so it needs no alert rules.
import { table } from "./panels.mjs";
import { withConsole } from "./variables.mjs";

const MOST_ROWS = 500;

/** `decorate` adds the labels that `columns` asks for. */
export function problems(title, matchers, columns, decorate = (expr) => expr) {
  const part = "target, resource, subsystem";
  // A critical problem counts double, so that warnings are the first to be left out.
  const weighted = `hw_problem{${matchers}, severity="critical"} * 2 or hw_problem{${matchers}, severity="warning"}`;
  // While a target moves between shards, both serve it.
  const causes = `topk(${MOST_ROWS}, max without (instance, pod) (${weighted}))`;
  const info = `topk by (${part}) (1, hw_problem_info)`;
  return table(
    title,
    withConsole(decorate(`${causes} * on (${part}) group_left (hw_slot, hw_action) ${info}`)),
    {
      severity: "Severity",
      ...columns,
      name: "Part",
      hw_slot: "Slot",
      finding: "Finding",
      hw_action: "What to do",
      hw_console: "Console",
    },
    {
      span: 24,
      description: `One row for each cause, the worst ${MOST_ROWS}. A failed drive is one row, although its volume and its system report it too.`,
    },
  );
}
