/** What a technician needs in order to find and repair each unhealthy part. */
import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { Inventory, Problem, SavedSummary, TargetSummary } from "../../server/api/types.ts";
import { accept } from "../api.ts";
import { count, kindName } from "../format.ts";
import { useAction } from "../hooks.ts";
import { type Cause, deviceAt } from "../inventory.ts";
import { Badge } from "../parts/badge.tsx";
import { ActionButton, ActionError, Card, Facts, serial, When } from "../parts/basics.tsx";
import { CopyButton } from "../parts/copy.tsx";
import { ShowAll } from "../parts/table.tsx";
import { AdminOnly } from "../role.tsx";
import { rawLink } from "../route.ts";
import { ticketText } from "../ticket.ts";

/** A machine with its snapshot's inventory. */
export interface Diagnosed {
  readonly machine: TargetSummary | SavedSummary;
  readonly inventory: Inventory;
  readonly causes: readonly Cause[];
  onChange(): Promise<void>;
}

const FIRST_CAUSES = 8;

export function CopyTicket({
  machine,
  inventory,
  causes,
  label = "Copy for a ticket",
}: Diagnosed & { label?: string }): VNode {
  return <CopyButton label={label} textOf={(): string => ticketText(machine, inventory, causes)} />;
}

/** Ends the problem of a part that was taken out on purpose. */
export function AcceptRemoval(props: {
  target: string;
  part: Pick<Problem, "name" | "resource">;
  onChange(): Promise<void>;
}): VNode {
  const { target, part, onChange } = props;
  const action = useAction();
  async function act(): Promise<void> {
    if (!confirm(`Was “${part.name}” removed from ${target} on purpose? Its problem and its alert will end.`)) return;
    await accept(target, part.resource);
    await onChange();
    // The button goes with its problem, and the keyboard must not lose its place.
    document.querySelector("main")?.focus({ preventScroll: true });
  }
  return (
    <AdminOnly>
      <ActionButton action={action} label="Accept removal" act={act} />
      <ActionError action={action} />
    </AdminOnly>
  );
}

function Effects({ name, effects }: { name: string; effects: readonly Problem[] }): VNode {
  return (
    <details class="effects">
      <summary>{count(effects.length, "effect")} on other parts</summary>
      <ul>
        {effects.map(({ level, resource, message }) => (
          <li key={resource + message}>
            <Badge tone={level} /> <a href={rawLink(name, resource)}>{message}</a>
          </li>
        ))}
      </ul>
    </details>
  );
}

function OneCause({ cause, ...diagnosed }: Diagnosed & { cause: Cause }): VNode {
  const { machine, inventory, causes, onChange } = diagnosed;
  const { problem, effects, since } = cause;
  const device = deviceAt(inventory.hardware, problem.resource);
  const isVanished = problem.finding === "vanished";
  return (
    <li class={`cause ${problem.level}`}>
      <Badge tone={problem.level} />
      <div class="stack">
        <h3>{problem.message}</h3>
        <p>
          <b>What to do:</b> {problem.action}
        </p>
        <Facts
          facts={{
            [kindName(problem.kind)]: isVanished ? (
              problem.name
            ) : (
              <a href={rawLink(machine.name, problem.resource)}>{problem.name}</a>
            ),
            Slot: problem.slot && <b>{problem.slot}</b>,
            Since: since && <When iso={since} />,
            Serial: serial(problem.serial),
            "Part number": serial(problem.part_number),
            Model: problem.model !== problem.part_number && problem.model,
            Firmware: device?.firmware,
          }}
        />
        {effects.length > 0 && <Effects name={machine.name} effects={effects} />}
      </div>
      <div class="actions">
        {isVanished && <AcceptRemoval target={machine.name} part={problem} onChange={onChange} />}
        {causes.length > 1 && <CopyTicket {...diagnosed} causes={[cause]} label="Copy this one" />}
      </div>
    </li>
  );
}

export function Problems(diagnosed: Diagnosed): VNode {
  const { causes } = diagnosed;
  const [isWhole, setWhole] = useState(false);
  const shown = isWhole ? causes : causes.slice(0, FIRST_CAUSES);
  return (
    <Card title="Problems" note={causes.length} actions={<CopyTicket {...diagnosed} />}>
      <ul class="causes">
        {shown.map((cause) => (
          <OneCause
            key={`${cause.problem.resource} ${cause.problem.kind === "subsystem" && cause.problem.message}`}
            cause={cause}
            {...diagnosed}
          />
        ))}
      </ul>
      {shown.length < causes.length && (
        <ShowAll total={count(causes.length, "problem")} onClick={(): void => setWhole(true)} />
      )}
    </Card>
  );
}
