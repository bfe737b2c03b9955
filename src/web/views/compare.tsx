/** What changed between two snapshots. */
import type { ComponentChildren, VNode } from "preact";
import type { Change, InventoryDiff, ListedPart, MachineSummary, TargetsReply } from "../../server/api/types.ts";
import { get } from "../api.ts";
import { joined, kindName, naturally, time } from "../format.ts";
import { useLoad } from "../hooks.ts";
import { Card, Empty, Notice, Progress } from "../parts/basics.tsx";
import { type Column, Table } from "../parts/table.tsx";
import { AdminOnly } from "../role.tsx";
import { compareLink, rawLink } from "../route.ts";

interface Props {
  readonly before: string;
  readonly after: string;
  readonly machines: TargetsReply;
}

const TITLES: Readonly<Record<keyof InventoryDiff, string>> = {
  replaced: "Replaced",
  removed: "Removed",
  added: "Added",
  moved: "Moved",
  firmware_changed: "Firmware changed",
};

function fact(name: "slot" | "serial" | "model" | "part_number" | "firmware"): Column<Change>["cell"] {
  return ({ before, after }: Change): ComponentChildren => {
    if (before[name] === after[name]) return after[name];
    return (
      <>
        <del>{before[name] || "not stated"}</del> → <ins>{after[name] || "not stated"}</ins>
      </>
    );
  };
}

function Changes(props: { title: string; machine: string; rows: readonly (Change | ListedPart)[] }): VNode | null {
  if (props.rows.length === 0) return null;
  const columns: Column<Change>[] = [
    {
      head: "Part",
      style: "name",
      cell: ({ after }) => <a href={rawLink(props.machine, after.resource)}>{after.name}</a>,
    },
    { head: "Kind", cell: ({ after }) => kindName(after.kind) },
    { head: "Slot", cell: fact("slot") },
    { head: "Serial", style: "code", cell: fact("serial") },
    { head: "Model", cell: fact("model") },
    { head: "Part number", cell: fact("part_number") },
    { head: "Firmware", cell: fact("firmware") },
  ];
  const rows = props.rows.map((row) => ("after" in row ? row : { before: row, after: row }));
  return (
    <Card title={props.title} note={rows.length}>
      <Table rows={rows} columns={columns} />
    </Card>
  );
}

function options(label: string, machines: readonly MachineSummary[]): VNode | false {
  const names = machines.flatMap(({ name, documents }) => (documents > 0 ? name : [])).sort(naturally);
  return (
    names.length > 0 && (
      <optgroup label={label}>
        {names.map((name) => (
          <option key={name} value={name}>
            {name}
          </option>
        ))}
      </optgroup>
    )
  );
}

export function Compare({ before, after, machines: { targets, saved } }: Props): VNode {
  const find = (wanted: string): MachineSummary | undefined =>
    [...targets, ...saved].find(({ name }) => name === wanted);
  const [older, newer] = [find(before), find(after)];
  const key = before && after ? compareLink(before, after) : undefined;
  const version = `${older?.collected_at} ${newer?.collected_at}`;
  const diff = useLoad(key, (signal) => get("diff", { before, after }, signal), { version });
  const lists = Object.entries(TITLES).map(([list, title]) => ({
    title,
    machine: list === "removed" ? before : after,
    rows: diff.data?.[list as keyof InventoryDiff] ?? [],
  }));

  function side(label: string, chosen: MachineSummary | undefined, linkTo: (name: string) => string): VNode {
    return (
      <div>
        <label>
          {label}
          <select
            value={chosen?.name ?? ""}
            onChange={(event): void => location.replace(linkTo(event.currentTarget.value))}
          >
            <option value="">Choose…</option>
            {options("Saved", saved)}
            {options("Targets, as last read", targets)}
          </select>
        </label>
        <p class="muted">{chosen && joined(chosen.model, chosen.serial, time(chosen.collected_at))}</p>
      </div>
    );
  }

  return (
    <>
      <div class="heading">
        <h1>Compare</h1>
        <span class="muted">Parts that were replaced, removed, added, moved or reflashed.</span>
      </div>
      <div class="card sides">
        {side("Before", older, (name) => compareLink(name, after))}
        {side("After", newer, (name) => compareLink(before, name))}
      </div>
      {older?.serial && newer?.serial && older.serial !== newer.serial && (
        <Notice tone="unknown" title="These are two different machines">
          Their serial numbers differ, so most parts will show as replaced.
        </Notice>
      )}
      {key === undefined ? (
        <Empty title="Choose two snapshots">
          <AdminOnly>
            For an earlier state, <a href="#/saved">open a bundle</a> that you downloaded then.
          </AdminOnly>
        </Empty>
      ) : (
        <Progress of={diff} what="the comparison" />
      )}
      {lists.map((list) => (
        <Changes key={list.title} {...list} />
      ))}
      {diff.data && lists.every(({ rows }) => rows.length === 0) && (
        <Empty title="Nothing changed">
          Both have the same parts and firmware. Health and readings are not compared.
        </Empty>
      )}
    </>
  );
}
