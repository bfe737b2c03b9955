/** Readings, drawn against their thresholds. A bar takes its colour from the API's status, never from the numbers. */
import type { VNode } from "preact";
import type { Sensor, Threshold } from "../../server/api/types.ts";
import { amount, joined, naturally } from "../format.ts";
import type { Column } from "../parts/table.tsx";
import { itemColumns, type Scope, type Section, section, worstFirst } from "./section.tsx";

const KIND_TITLES: Readonly<Record<string, string>> = { temperature: "Temperatures", fan: "Fans", voltage: "Voltages" };
const UNIT_TITLES: Readonly<Record<string, string>> = { W: "Power", A: "Currents" };
const OTHERS = "Other sensors";
const TITLES = [...Object.values(KIND_TITLES), ...Object.values(UNIT_TITLES), OTHERS];

function titleOf({ kind, unit }: Sensor): string {
  return KIND_TITLES[kind] ?? UNIT_TITLES[unit] ?? OTHERS;
}

/** "" where the readings differ in their units. */
function rangeOf(sensors: readonly Sensor[]): string {
  const read = sensors.filter(({ reading }) => reading !== null).sort((a, b) => (a.reading ?? 0) - (b.reading ?? 0));
  const [lowest, highest] = [read[0], read.at(-1)];
  if (!lowest || !highest || read.some(({ unit }) => unit !== lowest.unit)) return "";
  const top = amount(highest.reading, highest.unit);
  return lowest.reading === highest.reading ? top : `${amount(lowest.reading)} to ${top}`;
}

/** The part of a bar's span that is added at each open end. */
const MARGIN = 0.1;

function hasScale({ reading, thresholds, unit }: Sensor): boolean {
  return reading !== null && (thresholds.length > 0 || unit === "%");
}

/** With no upper threshold, readings of one unit share a scale that ends past `peak`, so that they can be compared. */
function scaleOf({ reading, thresholds, unit }: Sensor, peak: number): (value: number) => string {
  const values = [reading ?? 0, ...thresholds.map(({ value }) => value)];
  const has = (side: Threshold["bound"]): boolean => thresholds.some(({ bound }) => bound === side);
  // A rail's limits lie close to its reading and far from 0.
  const low = unit === "V" && has("lower") && has("upper") ? Math.min(...values) : Math.min(0, ...values);
  const high = Math.max(...values, has("upper") ? -Infinity : unit === "%" ? 100 : peak);
  const margin = (high - low || 1) * MARGIN;
  const start = low === 0 ? 0 : low - margin;
  return (value: number): string => `${((100 * (value - start)) / (high + margin - start)).toFixed(1)}%`;
}

function Bar({ sensor, peak }: { sensor: Sensor; peak: number }): VNode {
  const { reading, unit, thresholds, status } = sensor;
  const at = scaleOf(sensor, peak);
  const limits = thresholds.map(({ bound, level, value }) => `${bound} ${level} ${amount(value, unit)}`);
  return (
    <svg class={`gauge ${status}`} role="img">
      <title>{joined(amount(reading, unit), ...limits)}</title>
      <rect class="track" y="5" width="100%" height="6" rx="3" />
      <rect class="fill" y="5" width={at(reading ?? 0)} height="6" rx="3" />
      {thresholds.map(({ bound, level, value }) => {
        const inset = level === "warning" ? 3 : 0;
        return <line key={bound + level} class={level} x1={at(value)} x2={at(value)} y1={inset} y2={16 - inset} />;
      })}
    </svg>
  );
}

function limitsOf({ thresholds }: Sensor, side: Threshold["bound"]): string {
  return thresholds.flatMap(({ bound, value }) => (bound === side ? amount(value) : [])).join(" / ");
}

export function sensorSections(sensors: readonly Sensor[], scope: Scope): Section[] {
  const peaks = new Map<string, number>();
  for (const { unit, reading } of sensors) peaks.set(unit, Math.max(peaks.get(unit) ?? 0, reading ?? 0));
  const columns: Column<Sensor>[] = [
    ...itemColumns(scope),
    { head: "Reading", style: "number", cell: ({ reading, unit }) => <b>{amount(reading, unit) || "none"}</b> },
    {
      head: "Against its limits",
      style: "bar",
      cell: (one) => hasScale(one) && <Bar sensor={one} peak={peaks.get(one.unit) ?? 0} />,
    },
    {
      head: "Lower limits",
      style: "number",
      cell: (one) => <span class="muted">{limitsOf(one, "lower") || "–"}</span>,
    },
    {
      head: "Upper limits",
      style: "number",
      cell: (one) => <span class="muted">{limitsOf(one, "upper") || "–"}</span>,
    },
  ];
  const byName = sensors.toSorted((a, b) => naturally(a.name, b.name));
  return TITLES.flatMap((title) =>
    section(title, worstFirst(byName.filter((one) => titleOf(one) === title)), columns, scope, { summary: rangeOf }),
  );
}
