// The GPUs of the fleet. Only the last row draws a line for each GPU, and only for one machine.
import { board, countOf, graph, row, stat, table } from "./panels.mjs";
import { problems } from "./problems.mjs";
import {
  consoleUrl,
  consoleVariables,
  dashboardUrl,
  FLEET_UID,
  GPU_UID,
  grafana,
  SCOPE,
  SCOPE_NAMES,
  scopeVariables,
  TARGET,
  targetVariable,
  withRack,
} from "./variables.mjs";

const GPU = { target: "Machine", name: "GPU" };

const of = (metric, more = "") => `${metric}{${SCOPE}${more && `, ${more}`}}`;
/** One series for a GPU, whichever shard has served it. */
const each = (expr, more = "") => `max by (target, resource, name${more && `, ${more}`}) (${expr})`;
const eachInRack = (metric) => each(withRack(of(metric)), "hw_rack");
/** Network cards and the like have the PCIe series too. */
const onGpus = (expr) => `${expr} and on (target, resource) ${of("hw_gpu_info")}`;
const ranking = (title, expr, columns, options = {}) =>
  table(title, `topk(20, ${expr})`, { ...GPU, ...columns }, { sort: "Value", desc: true, span: 8, ...options });
const ofMachine = (title, unit, metric) =>
  graph(title, unit, { "{{name}}": each(`${metric}{${TARGET}}`) }, { span: 6 });

export const gpu = () =>
  board({
    uid: GPU_UID,
    title: "Hardware / GPUs",
    description: "The GPUs' problems, then their heat, power, throttling, errors and firmware.",
    variables: [...scopeVariables(), targetVariable(of("hw_gpu_info")), ...consoleVariables(SCOPE)],
    links: [
      ["Fleet", dashboardUrl(FLEET_UID, SCOPE_NAMES)],
      ["Console", consoleUrl("")],
    ],
    items: [
      stat("Critical GPUs", countOf(each(of("hw_problem", 'kind="gpu", severity="critical"'))), { alarm: "red" }),
      stat("GPUs with a warning", countOf(each(of("hw_problem", 'kind="gpu", severity="warning"'))), {
        alarm: "orange",
      }),
      stat("Throttled now", countOf(`${each(of("hw_gpu_throttled"))} == 1`)),
      stat("Hottest", `max(${of("hw_gpu_temperature_celsius")})`, { unit: "celsius" }),
      stat("Power", `sum(${each(of("hw_gpu_power_watts"))})`, { unit: "watt" }),
      stat("GPUs", countOf(each(of("hw_gpu_info")))),
      problems("Problems of GPUs", `${SCOPE}, kind="gpu"`, { target: "Machine", hw_rack: "Rack" }, withRack),

      row("Heat and power"),
      graph(
        "GPU power by rack",
        "watt",
        { "{{hw_rack}}": `sum by (hw_rack) (${eachInRack("hw_gpu_power_watts")})` },
        { span: 12 },
      ),
      graph(
        "Hottest GPU by rack",
        "celsius",
        { "{{hw_rack}}": `max by (hw_rack) (${withRack(of("hw_gpu_temperature_celsius"))})` },
        { span: 12 },
      ),
      ranking("Hottest GPUs", each(of("hw_gpu_temperature_celsius")), { Value: "Temperature" }, { unit: "celsius" }),
      ranking(
        "Nearest to the power cap",
        `${each(of("hw_gpu_power_watts"))} / (${each(of("hw_gpu_power_limit_watts"))} > 0)`,
        { Value: "Of its cap" },
        { unit: "percentunit" },
      ),
      ranking(
        "Longest throttled",
        `${each(of("hw_gpu_throttle_seconds_total"), "cause")} > 0`,
        { cause: "Cause", Value: "Time" },
        { unit: "s", description: "Since the GPU's counter was last reset." },
      ),

      row("Errors"),
      ranking("Most ECC errors", `${each(of("hw_gpu_ecc_errors_total"), "severity")} > 0`, {
        severity: "Type",
        Value: "Errors",
      }),
      ranking(
        "Most remapped memory rows",
        `${each(of("hw_gpu_remapped_rows_total"), "severity")} > 0`,
        { severity: "Type", Value: "Rows" },
        { empty: "None, or not reported" },
      ),
      ranking("Most PCIe errors", onGpus(`${each(of("hw_pcie_errors_total"), "severity")} > 0`), {
        severity: "Type",
        Value: "Errors",
      }),

      row("Inventory"),
      table(
        "Models and firmware",
        `count by (manufacturer, model, firmware) (${each(of("hw_gpu_info"), "manufacturer, model, firmware")})`,
        { manufacturer: "Maker", model: "Model", firmware: "Firmware", Value: "GPUs" },
        { sort: "model" },
      ),
      table(`Serial numbers of ${grafana("target")}`, each(`hw_gpu_info{${TARGET}}`, "serial, part_number, firmware"), {
        name: "GPU",
        serial: "Serial number",
        part_number: "Part number",
        firmware: "Firmware",
      }),

      row(`The GPUs of ${grafana("target")}`),
      ofMachine("Temperatures", "celsius", "hw_gpu_temperature_celsius"),
      ofMachine("Power of each GPU", "watt", "hw_gpu_power_watts"),
      ofMachine("Clocks", "hertz", "hw_gpu_clock_hertz"),
      graph(
        "Share of time throttled",
        "percentunit",
        { "{{name}} {{cause}}": each(`rate(hw_gpu_throttle_seconds_total{${TARGET}}[30m])`, "cause") },
        {
          span: 6,
          description: "Over 30 minutes, because the exporter reads this counter only at every tenth refresh.",
        },
      ),
    ],
  });
