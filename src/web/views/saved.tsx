/** Snapshots that were collected once or opened from a file. */
import type { VNode } from "preact";
import type { SavedSummary } from "../../server/api/types.ts";
import { deleteSaved } from "../api.ts";
import { kindName, time } from "../format.ts";
import { useAction } from "../hooks.ts";
import { Badge } from "../parts/badge.tsx";
import { ActionButton, ActionError, Empty, serial } from "../parts/basics.tsx";
import { type Column, Table } from "../parts/table.tsx";
import { AdminOnly, useRole } from "../role.tsx";
import { machineLink } from "../route.ts";

interface Props {
  readonly saved: readonly SavedSummary[];
  onFiles(files: readonly File[]): void;
  onChange(): Promise<void>;
}

export function Saved({ saved, onFiles, onChange }: Props): VNode {
  const action = useAction();
  const isAdmin = useRole() === "admin";

  async function remove(name: string): Promise<void> {
    if (confirm(`Delete “${name}”? The exporter has no other copy.`)) await deleteSaved(name).then(onChange);
  }

  function choose(event: Event): void {
    const input = event.currentTarget as HTMLInputElement;
    if (input.files?.length) onFiles([...input.files]);
    // Or the same file could not be chosen again.
    input.value = "";
  }

  const columns: Column<SavedSummary>[] = [
    { head: "Health", style: "status", cell: ({ health }) => <Badge tone={health} /> },
    { head: "Name", style: "name", cell: ({ name }) => <a href={machineLink(name)}>{name}</a> },
    { head: "Model", cell: ({ model }) => model },
    { head: "Serial", cell: (entry) => serial(entry.serial) },
    { head: "Read", cell: (entry) => time(entry.collected_at) },
    { head: "Saved", cell: (entry) => `${kindName(entry.origin)} ${time(entry.saved_at)}` },
    {
      head: "Action",
      style: "end",
      cell: ({ name }) =>
        isAdmin && <ActionButton action={action} label="Delete" act={(): Promise<void> => remove(name)} />,
    },
  ];

  return (
    <>
      <div class="heading">
        <h1>Saved</h1>
        <span class="muted">These snapshots last until the exporter stops, and never reach /metrics.</span>
      </div>
      <AdminOnly>
        <label class="chooser">
          <input type="file" multiple onChange={choose} />
          <strong>Choose a file, or drop one anywhere</strong>
          <span class="muted">
            A bundle, a raw package, a mockup, or a support file such as a Dell SupportAssist collection
          </span>
        </label>
      </AdminOnly>
      <ActionError action={action} />
      {saved.length === 0 ? (
        <Empty title="Nothing is saved">
          {isAdmin ? (
            <>
              Open a file, or <a href="#/collect">collect from a BMC</a>.
            </>
          ) : (
            "An administrator can open a file here, or collect from a BMC."
          )}
        </Empty>
      ) : (
        <section class="card" aria-label="Saved snapshots">
          <Table rows={saved.toReversed()} columns={columns} keyOf={({ name }): string => name} />
        </section>
      )}
    </>
  );
}
