// One machine. Every query is confined to its target.
import { board, graph, HEALTH, healthOf, POWER, REACHABLE, row, stat, table, words } from "./panels.mjs";
import { problems } from "./problems.mjs";
import {
  consoleUrl,
  consoleVariables,
  dashboardUrl,
  EACH_TARGET,
  FLEET_UID,
  GPU_UID,
  grafana,
  MACHINE_UID,
  TARGET,
  targetVariable,
} from "./variables.mjs";

const LINK = words({ 0: ["No link", "text"], 1: ["Up", "green"] });

const of = (metric, more = "") => `${metric}{${TARGET}${more && `, ${more}`}}`;
/** One line for a part, whichever shard has served it. */
const each = (expr) => `max by (resource, name) (${expr})`;
const parts = (title, unit, metric) => graph(title, unit, { "{{name}}": each(of(metric)) });
const ecc = (metric) => `max by (resource, name, severity) (${of(metric)})`;
const has = (severity) => `sgn(max(${of("hw_problems", `severity="${severity}"`)}))`;
/** The worst cause. A target without the built-in rules has no diagnosis, so its parts' own health is used. */
const worst = `2 * ${has("critical")} > 0 or ${has("warning")} or max({__name__=~"hw_.+_health(_rollup)?", subsystem!="event_log", ${TARGET}})`;

export const machine = () =>
  board({
    uid: MACHINE_UID,
    title: "Hardware / Machine",
    description: "One machine: what is wrong, then its readings, parts and crawls.",
    variables: [targetVariable(EACH_TARGET), ...consoleVariables(TARGET)],
    links: [
      ["Fleet", dashboardUrl(FLEET_UID)],
      ["GPUs", dashboardUrl(GPU_UID, ["target"])],
      ["Console", consoleUrl(`machine/${grafana("target:percentencode")}`)],
    ],
    items: [
      stat("Worst health", worst, { mappings: HEALTH }),
      stat("BMC", `max(${of("hw_up")})`, { mappings: REACHABLE }),
      stat("Age of the data", `time() - max(${of("hw_snapshot_timestamp_seconds")})`, { unit: "s" }),
      stat("Host", `max(${of("hw_system_power_on")})`, { mappings: POWER }),
      stat("Power", `max(${of("hw_machine_power_watts")})`, { unit: "watt" }),
      stat("Inlet", `max(${of("hw_machine_inlet_temperature_celsius")})`, { unit: "celsius" }),
      problems("Problems", TARGET, { kind: "Kind" }),
      table(
        "Firing alerts",
        of("ALERTS", 'alertstate="firing", alertname=~"Hardware.+"'),
        { severity: "Severity", alertname: "Alert", name: "Part" },
        { span: 10, empty: "None, or the alert rules are not loaded" },
      ),
      table(
        "Parts, the worst first",
        healthOf(TARGET),
        { Value: "Health", kind: "Kind", name: "Part", resource: "Resource" },
        { mappings: HEALTH, desc: true, span: 14, empty: "No fresh data" },
      ),

      row("Cooling and power"),
      parts("Temperatures", "celsius", "hw_temperature_celsius"),
      parts("Fan speeds", "rotrpm", "hw_fan_speed_rpm"),
      parts("Fan speeds, of their maximum", "percentunit", "hw_fan_speed_ratio"),
      parts("Chassis power", "watt", "hw_chassis_power_watts"),
      parts("Power supply input", "watt", "hw_power_supply_input_watts"),
      parts("Voltages", "volt", "hw_voltage_volts"),

      row("Memory, drives and links"),
      graph("Memory ECC errors", "none", { "{{name}} {{severity}}": ecc("hw_memory_ecc_errors_total") }),
      parts("Drive life left", "percentunit", "hw_drive_life_left_ratio"),
      table(
        "Network ports",
        of("hw_network_port_link_up"),
        { name: "Port", Value: "Link" },
        { mappings: LINK, span: 8 },
      ),

      row("GPUs"),
      parts("GPU temperatures", "celsius", "hw_gpu_temperature_celsius"),
      parts("GPU power", "watt", "hw_gpu_power_watts"),
      graph("GPU ECC errors", "none", { "{{name}} {{severity}}": ecc("hw_gpu_ecc_errors_total") }),

      row("Inventory"),
      table(
        "Machine",
        of("hw_machine_info"),
        {
          manufacturer: "Maker",
          model: "Model",
          service_tag: "Service tag",
          serial: "Serial number",
          bios_version: "BIOS",
          bmc_version: "BMC",
        },
        { span: 20, height: 4 },
      ),
      stat("Memory", `sum(${each(of("hw_memory_capacity_bytes"))})`, { unit: "bytes" }),
      table(
        "Parts and serial numbers",
        `label_replace({__name__=~"hw_.+_info", __name__!~"hw_(firmware|volume|machine|problem|crawl_auth)_info", ${TARGET}}, "kind", "$1", "__name__", "hw_(.+)_info")`,
        {
          kind: "Kind",
          name: "Part",
          manufacturer: "Maker",
          model: "Model",
          serial: "Serial number",
          part_number: "Part number",
        },
        { span: 16 },
      ),
      table("Firmware", of("hw_firmware_info"), { name: "Firmware", version: "Version" }, { span: 8 }),

      row("Crawls"),
      graph("Time for a crawl", "s", { "{{kind}}": `max by (kind) (${of("hw_crawl_duration_seconds")})` }),
      graph("Requests to the BMC", "reqps", { Requests: `sum(rate(${of("hw_crawl_requests_total")}[5m]))` }),
      graph("Documents", "none", {
        Read: `max(${of("hw_snapshot_documents")})`,
        Failing: `max(${of("hw_snapshot_failing_documents")})`,
      }),
    ],
  });
