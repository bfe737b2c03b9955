/** Every target, with trouble first. */
import type { VNode } from "preact";
import { useMemo } from "preact/hooks";
import type { PartMatch, PartsReply, TargetSummary, TargetsReply } from "../../server/api/types.ts";
import { download, get } from "../api.ts";
import { ago, amount, count, joined, kindName, matcher, naturally, sentence, time, watts } from "../format.ts";
import { useAction, useLoad } from "../hooks.ts";
import { Badges, rankOf, Shape, TONES, type Tone, tonesOf } from "../parts/badge.tsx";
import { ActionButton, ActionError, Card, Empty, Labels, Progress, Search, serial } from "../parts/basics.tsx";
import { type Column, type Sort, Table } from "../parts/table.tsx";
import { type Choice, fleetLink, machineLink, rawLink, replaceAddress } from "../route.ts";

/** The API's own minimum. */
const MIN_SERIAL_LENGTH = 3;
const TYPING_PAUSE_MS = 200;
const ALWAYS_COUNTED: readonly Tone[] = ["critical", "down", "warning", "ok"];

function trouble({ last_error, failing_documents, truncated }: TargetSummary): VNode | string {
  if (!last_error)
    return joined(
      failing_documents > 0 && `${count(failing_documents, "document")} unreadable`,
      truncated && "Crawl cut short",
    );
  return (
    <>
      {sentence(last_error.message)}
      <div class="muted">{last_error.cure}</div>
    </>
  );
}

function worstCause({ problem, problems }: TargetSummary): VNode | string {
  return (
    problem && (
      <>
        {problem}
        {problems > 1 && <div class="muted">and {count(problems - 1, "more problem")}</div>}
      </>
    )
  );
}

const COLUMNS: readonly Column<TargetSummary>[] = [
  { head: "Health", style: "status", cell: (one) => <Badges machine={one} />, order: (one) => rankOf(tonesOf(one)[0]) },
  {
    head: "Target",
    style: "name",
    cell: ({ name }) => <a href={machineLink(name)}>{name}</a>,
    order: ({ name }) => name,
  },
  { head: "Problem", style: "text", cell: worstCause },
  { head: "Model", cell: ({ model }) => model, order: ({ model }) => model },
  { head: "Serial", cell: (one) => serial(one.serial), order: (one) => one.serial },
  { head: "Labels", cell: ({ labels }) => Object.keys(labels).length > 0 && <Labels labels={labels} /> },
  { head: "Power", style: "number", cell: (one) => watts(one.power_watts), order: (one) => one.power_watts ?? -1 },
  {
    head: "Read",
    style: "number",
    cell: (one) => <span title={time(one.collected_at)}>{ago(one.age_seconds) || "never"}</span>,
    order: (one) => one.age_seconds ?? Number.MAX_SAFE_INTEGER,
  },
  { head: "Last error", style: "text", cell: trouble },
];

const PART_COLUMNS: readonly Column<PartMatch>[] = [
  { head: "Part", style: "name", cell: (part) => <a href={rawLink(part.target, part.resource)}>{part.name}</a> },
  { head: "Serial", cell: (part) => serial(part.serial) },
  { head: "Kind", cell: ({ kind }) => kindName(kind) },
  { head: "Model", cell: ({ model }) => model },
  { head: "Machine", cell: ({ target }) => <a href={machineLink(target)}>{target}</a> },
];

function textOf({ name, address, model, serial, labels, problem, last_error }: TargetSummary): string {
  const pairs = Object.entries(labels).map((pair) => pair.join("="));
  return [name, address, model, serial, problem, last_error?.message, ...pairs].join(" ");
}

interface Props {
  readonly machines: TargetsReply;
  readonly choice: Choice;
}

function onChoice(choice: Partial<Choice>): void {
  replaceAddress(fleetLink(choice));
}

function sortOf({ sort }: Choice): Sort {
  const column = COLUMNS.find(({ head }) => head.toLowerCase() === sort.replace(/^-/, ""));
  return { head: column?.head ?? "Health", descending: sort.startsWith("-") };
}

function Filters({ machines: { targets }, choice }: Props): VNode {
  const tones = targets.flatMap(tonesOf);
  const filters = [undefined, ...(Object.keys(TONES) as Tone[])]
    .map((tone) => ({ tone, total: tone ? tones.filter((one) => one === tone).length : targets.length }))
    .filter(({ tone, total }) => !tone || total > 0 || tone === choice.health || ALWAYS_COUNTED.includes(tone));
  return (
    <fieldset class="filters" aria-label="Show">
      {filters.map(({ tone, total }) => (
        <button
          key={tone}
          type="button"
          class={total === 0 ? "none" : undefined}
          aria-pressed={(tone ?? "") === choice.health}
          onClick={(): void => onChoice({ ...choice, health: tone ?? "" })}
        >
          <span>
            {tone && <Shape tone={tone} />}
            {tone ? TONES[tone].word : "All"}
          </span>{" "}
          <b>{amount(total)}</b>
        </button>
      ))}
    </fieldset>
  );
}

function Parts({ parts, truncated }: PartsReply): VNode {
  return (
    <Card title="Parts with that serial number" note={truncated ? `the first ${parts.length}` : parts.length}>
      <Table rows={parts} columns={PART_COLUMNS} />
    </Card>
  );
}

export function Fleet(props: Props): VNode {
  const { machines, choice } = props;
  const { targets, shard } = machines;
  const action = useAction();
  const query = choice.q.trim();
  const wanted = query.length >= MIN_SERIAL_LENGTH ? query : undefined;
  const found = useLoad(wanted, (signal) => get("parts", { serial: query }, signal), { delayMs: TYPING_PAUSE_MS });
  const byName = useMemo(() => targets.toSorted((a, b) => naturally(a.name, b.name)), [targets]);

  const matches = matcher(query);
  const holders = new Set(found.data?.parts.map(({ target }) => target));
  const rows = byName.filter(
    (one) =>
      (!choice.health || tonesOf(one).includes(choice.health as Tone)) &&
      (matches(textOf(one)) || holders.has(one.name)),
  );
  const isSearching = wanted !== undefined && !found.data;
  const elsewhere = shard.count > 1 && `This is one shard of ${shard.count}. The others have consoles of their own.`;

  return (
    <>
      <div class="heading">
        <h1>Fleet</h1>
        <span class="muted">{elsewhere}</span>
        <div class="actions">
          <ActionButton action={action} label="Download CSV" act={(): Promise<void> => download("export/csv", {})} />
        </div>
      </div>
      <ActionError action={action} />
      <div class="toolbar">
        <Filters {...props} />
        <Search
          label="Search name, label or any serial number"
          value={choice.q}
          onValue={(typed): void => onChoice({ ...choice, q: typed })}
        />
      </div>
      {rows.length > 0 && (
        <section class="card fleet" aria-label="Targets">
          <Table
            rows={rows}
            columns={COLUMNS}
            limit={100}
            keyOf={({ name }): string => name}
            classOf={(one): string => tonesOf(one)[0]}
            sort={sortOf(choice)}
            onSort={({ head, descending }): void =>
              onChoice({ ...choice, sort: `${descending ? "-" : ""}${head.toLowerCase()}` })
            }
          />
        </section>
      )}
      {targets.length === 0 && (
        <Empty title="There are no targets">
          Add some to the configuration, <a href="#/collect">collect from a BMC once</a>, or{" "}
          <a href="#/saved">open a saved snapshot</a>.
        </Empty>
      )}
      {targets.length > 0 && rows.length === 0 && !isSearching && (
        <Empty title="No target matches">
          <button type="button" class="link" onClick={(): void => onChoice({})}>
            Show the whole fleet
          </button>
        </Empty>
      )}
      {isSearching && <Progress of={found} what="parts with that serial number" />}
      {found.data && found.data.parts.length > 0 && <Parts {...found.data} />}
    </>
  );
}
