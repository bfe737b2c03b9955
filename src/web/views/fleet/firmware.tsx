/** The firmware versions of each model, and the machines that are behind. */
import { Fragment, type VNode } from "preact";
import { useState } from "preact/hooks";
import type { FirmwareComponent, FirmwareVersion, ModelFirmware } from "../../../server/api/types.ts";
import { get } from "../../api.ts";
import { amount, count, joined, kindName } from "../../format.ts";
import { useLoad } from "../../hooks.ts";
import { Badge } from "../../parts/badge.tsx";
import { Card, Empty, Progress } from "../../parts/basics.tsx";
import { type Column, Table } from "../../parts/table.tsx";
import { type Choice, machineLink } from "../../route.ts";
import { choose, NoMatch, selectionOf, TYPING_PAUSE_MS } from "./choice.tsx";

const POLL_MS = 30_000;
const NAMES_SHOWN = 8;

type Row = Omit<FirmwareComponent, "versions"> & FirmwareVersion;

function Machines({ names }: { names: readonly string[] }): VNode {
  const [isWhole, setWhole] = useState(false);
  const more = names.length - NAMES_SHOWN;
  return (
    <span class="tags">
      {(isWhole ? names : names.slice(0, NAMES_SHOWN)).map((name) => (
        <Fragment key={name}>
          <a href={machineLink(name)}>{name}</a>{" "}
        </Fragment>
      ))}
      {more > 0 && (
        <button type="button" class="link" aria-expanded={isWhole} onClick={(): void => setWhole(!isWhole)}>
          {isWhole ? "Show fewer" : `and ${amount(more)} more`}
        </button>
      )}
    </span>
  );
}

const COLUMNS: readonly Column<Row>[] = [
  {
    head: "State",
    style: "status",
    cell: ({ behind }) =>
      behind.length > 0 ? <Badge tone="warning" word="Behind" /> : <Badge tone="ok" word="Newest" />,
  },
  {
    head: "Component",
    style: "name",
    cell: ({ kind, name }) => (
      <>
        {name} {kind !== "firmware" && <span class="muted">{kindName(kind)}</span>}
      </>
    ),
  },
  {
    head: "Version",
    cell: ({ version, newest, behind }) => (
      <>
        <code>{version}</code>
        {behind.length > 0 && <span class="muted"> (newest: {newest})</span>}
      </>
    ),
  },
  { head: "Machines", style: "number", cell: ({ machines }) => amount(machines) },
  { head: "Machines behind", style: "text", cell: ({ behind }) => behind.length > 0 && <Machines names={behind} /> },
];

function lags({ versions }: FirmwareComponent): boolean {
  return versions.some(({ behind }) => behind.length > 0);
}

function Model({ model, machines, behind, components, onlyBehind }: ModelFirmware & { onlyBehind: boolean }): VNode {
  const shown = [...components.filter(lags), ...components.filter((one) => !onlyBehind && !lags(one))];
  const rows = shown.flatMap(({ versions, ...component }) => versions.map((version) => ({ ...component, ...version })));
  return (
    <Card
      title={model}
      note={joined(count(machines, "machine"), behind > 0 ? `${amount(behind)} behind` : "none behind")}
    >
      <div class="versions">
        <Table
          rows={rows}
          columns={COLUMNS}
          keyOf={({ kind, name, version }): string => JSON.stringify([kind, name, version])}
          classOf={(row): string => (row.behind.length > 0 ? "warning" : "")}
        />
      </div>
    </Card>
  );
}

export function Firmware({ choice }: { choice: Choice }): VNode {
  const selection = selectionOf(choice);
  const reply = useLoad("firmware", (signal) => get("fleet/firmware", selection, signal), {
    version: JSON.stringify(selection),
    delayMs: TYPING_PAUSE_MS,
    everyMs: (): number => POLL_MS,
  });
  const onlyBehind = choice.show === "behind";
  const all = reply.data?.models;
  const models = all?.filter(({ behind }) => !onlyBehind || behind > 0) ?? [];
  return (
    <>
      <div class="controls">
        <label class="check">
          <input
            type="checkbox"
            checked={onlyBehind}
            onChange={(): void => choose({ show: onlyBehind ? "" : "behind" })}
          />
          Only what is behind
        </label>
        <span class="muted">A version is behind if a higher one runs on any machine of the same model.</span>
      </div>
      <Progress of={reply} what="the firmware versions" />
      {models.map((model) => (
        <Model key={model.model} {...model} onlyBehind={onlyBehind} />
      ))}
      {all?.length === 0 && <NoMatch what="machine with known firmware" />}
      {all && all.length > 0 && models.length === 0 && <Empty title="No machine is behind" />}
    </>
  );
}
