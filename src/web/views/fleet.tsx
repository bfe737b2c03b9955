/** The fleet's pages: their tabs, their search and filters, and the targets that those leave. */
import type { VNode } from "preact";
import { useMemo } from "preact/hooks";
import type { TargetSummary, TargetsReply } from "../../server/api/types.ts";
import { download, get } from "../api.ts";
import { naturally } from "../format.ts";
import { useAction, useLoad } from "../hooks.ts";
import { tonesOf } from "../parts/badge.tsx";
import { ActionButton, ActionError, Empty, Progress, Search } from "../parts/basics.tsx";
import { AdminOnly } from "../role.tsx";
import { type Choice, FLEET_TABS, type FleetTab, fleetLink } from "../route.ts";
import { choose, type LabelValues, labelValuesIn, NoMatch, selectionOf, TYPING_PAUSE_MS } from "./fleet/choice.tsx";
import { HealthFilter, LabelFilters } from "./fleet/filters.tsx";
import { Firmware } from "./fleet/firmware.tsx";
import { FoundParts, Parts } from "./fleet/parts.tsx";
import { FleetProblems } from "./fleet/problems.tsx";
import { Targets } from "./fleet/targets.tsx";
import { Tiles } from "./fleet/tiles.tsx";

const POLL_MS = 5000;

export const TAB_NAMES: Readonly<Record<FleetTab, string>> = {
  problems: "Problems",
  tiles: "Tiles",
  firmware: "Firmware",
  parts: "Parts",
};

interface MachinesProps {
  readonly all: readonly TargetSummary[];
  readonly labels: LabelValues;
  readonly choice: Choice;
}

/** The two tabs that show machines. The last result of a search stays on show until the next one has come. */
function Machines({ all, labels, choice }: MachinesProps): VNode {
  const selection = selectionOf(choice);
  const isNarrowed = selection.q !== "" || selection.label.length > 0;
  const found = useLoad(isNarrowed ? "search" : undefined, (signal) => get("fleet/search", selection, signal), {
    version: JSON.stringify(selection),
    delayMs: TYPING_PAUSE_MS,
    everyMs: (): number => POLL_MS,
  });
  const selected = useMemo(() => {
    const names = new Set(found.data?.targets);
    return isNarrowed ? all.filter(({ name }) => names.has(name)) : all;
  }, [all, found.data, isNarrowed]);
  const targets = useMemo(
    () => selected.filter((one) => !choice.health || tonesOf(one).some((tone) => tone === choice.health)),
    [selected, choice.health],
  );
  // A keystroke changes none of these, so it draws nothing but the search field.
  const { tab, sort, group, color } = choice;
  const view = useMemo(
    () =>
      tab === "tiles" ? (
        <Tiles targets={targets} all={all} labels={labels} group={group} color={color} />
      ) : (
        <>
          <FleetProblems targets={targets} />
          <Targets targets={targets} sort={sort} />
        </>
      ),
    [targets, tab, sort, group, color],
  );
  const isKnown = !isNarrowed || found.data !== undefined;
  return (
    <>
      {isKnown && <HealthFilter targets={selected} health={choice.health} />}
      {isNarrowed && <Progress of={found} what="the matches" />}
      {found.data && found.data.parts.length > 0 && <FoundParts {...found.data} />}
      {targets.length > 0 && view}
      {isKnown && all.length > 0 && targets.length === 0 && <NoMatch what="target" />}
    </>
  );
}

export function Fleet({ machines: { targets, shard }, choice }: { machines: TargetsReply; choice: Choice }): VNode {
  const action = useAction();
  const all = useMemo(() => targets.toSorted((a, b) => naturally(a.name, b.name)), [targets]);
  const labels = useMemo(() => labelValuesIn(targets), [targets]);
  const elsewhere = shard.count > 1 && `This is one shard of ${shard.count}. The others have consoles of their own.`;
  const { tab, q, label } = choice;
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
      <nav class="tabs" aria-label="Views of the fleet">
        {FLEET_TABS.map((one) => (
          <a key={one} href={fleetLink({ tab: one, q, label })} aria-current={one === tab && "page"}>
            {TAB_NAMES[one]}
          </a>
        ))}
      </nav>
      <div class="controls">
        <Search
          label="Search name, label, tag, serial or part number"
          value={q}
          onValue={(typed): void => choose({ q: typed })}
        />
        <LabelFilters labels={labels} label={label} />
      </div>
      {tab === "firmware" ? (
        <Firmware choice={choice} />
      ) : tab === "parts" ? (
        <Parts choice={choice} />
      ) : (
        <Machines all={all} labels={labels} choice={choice} />
      )}
      {targets.length === 0 && (
        <Empty title="There are no targets">
          Add some to the configuration
          <AdminOnly>
            , <a href="#/collect">collect from a BMC once</a>, or <a href="#/saved">open a saved snapshot</a>
          </AdminOnly>
          .
        </Empty>
      )}
    </>
  );
}
