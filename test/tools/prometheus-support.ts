/** A real Prometheus with the project's alert rules. */
import { expect, vi } from "vitest";
import { folderWith } from "../support/files.ts";
import { start } from "../support/process.ts";
import { textOf } from "./deploy-support.ts";

export const patiently = (check) => vi.waitFor(check, { timeout: 90_000, interval: 250 });

export async function startPrometheus(jobs) {
  const path = folderWith({
    // The committed rules, with a second for each minute of `for` and `interval`.
    "alerts.yml": textOf("monitoring/alerts.yml").replace(/^( +(?:for|interval): \d+)m$/gm, "$1s"),
    "prometheus.yml": {
      global: { scrape_interval: "1s", external_labels: { hw_console: "https://ops.example.com/hw" } },
      rule_files: ["alerts.yml"],
      scrape_configs: jobs,
    },
  });
  const prometheus = start("prometheus", [
    `--config.file=${path("prometheus.yml")}`,
    `--storage.tsdb.path=${path("data")}`,
    "--web.listen-address=127.0.0.1:0",
  ]);
  const address = await Promise.race([
    prometheus.printed(/Listening on" address=(127\.0\.0\.1:\d+)/),
    prometheus.ended.then(({ stderr }) => Promise.reject(new Error(`Prometheus ended: ${stderr}`))),
  ]);
  await prometheus.printed(/Server is ready/);

  async function api(route, parameters = {}) {
    const reply = await (await fetch(`http://${address}/api/v1/${route}?${new URLSearchParams(parameters)}`)).json();
    expect(reply, JSON.stringify(parameters)).toMatchObject({ status: "success" });
    return reply.data;
  }
  const query = async (expr) => (await api("query", { query: expr })).result;
  /** { value of the label: value of the sample } */
  const valuesBy = async (label, expr) =>
    Object.fromEntries((await query(expr)).map(({ metric, value }) => [metric[label], Number(value[1])]));
  return { api, query, valuesBy };
}
