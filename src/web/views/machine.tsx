/** One target or saved entry: its heading, and under it the overview, the timeline or the raw documents. */
import type { VNode } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";
import type { SavedSummary, TargetSummary, TargetsReply } from "../../server/api/types.ts";
import { download, get, refresh } from "../api.ts";
import { ago, amount, sentence, time, watts } from "../format.ts";
import { useAction, useLoad } from "../hooks.ts";
import { causesOf } from "../inventory.ts";
import { Badges } from "../parts/badge.tsx";
import { ActionButton, ActionError, Empty, Facts, Labels, Notice, Progress, serial } from "../parts/basics.tsx";
import { AdminOnly } from "../role.tsx";
import { compareLink, type MachinePage, machineLink, rawLink, timelineLink } from "../route.ts";
import { Overview } from "./overview.tsx";
import { Raw } from "./raw.tsx";
import { Timeline } from "./timeline.tsx";

type Summary = TargetSummary | SavedSummary;

interface Props {
  readonly name: string;
  readonly page: MachinePage;
  readonly machines: TargetsReply;
  onChange(): Promise<void>;
}

function Actions({ machine, onChange }: { machine: Summary } & Pick<Props, "onChange">): VNode {
  const action = useAction();
  const [anonymize, setAnonymize] = useState(false);
  const query = { target: machine.name, anonymize: String(anonymize) };
  const bundle = (): Promise<void> => download("export/json", { ...query, format: "zip" });
  const csv = (): Promise<void> => download("export/csv", query);
  const crawl = (): Promise<void> => refresh(machine.name).then(onChange);
  return (
    <>
      <div class="actions">
        <AdminOnly>{"state" in machine && <ActionButton action={action} label="Refresh" act={crawl} />}</AdminOnly>
        {machine.documents > 0 && (
          <>
            <ActionButton action={action} label="Download bundle" act={bundle} />
            <ActionButton action={action} label="Download CSV" act={csv} />
            <label class="check" title="Replaces serial numbers, addresses and names in the downloads">
              <input type="checkbox" onChange={(event): void => setAnonymize(event.currentTarget.checked)} />
              Anonymize
            </label>
          </>
        )}
      </div>
      <ActionError action={action} />
    </>
  );
}

/** Why what follows may not be the machine as it is now. */
function Caveats({ machine }: { machine: Summary }): VNode {
  const target = "state" in machine ? machine : undefined;
  const read = `All below was read ${ago(machine.age_seconds)}`;
  return (
    <>
      {target?.last_error && (
        <Notice tone="down" title="Down: the last crawl failed">
          <div>{sentence(target.last_error.message)}</div>
          <div>{target.last_error.cure}</div>
          {machine.documents > 0 && !target.stale && <div>{read}, before the failure.</div>}
        </Notice>
      )}
      {target?.stale && (
        <Notice tone="stale" title="Stale: the machine's health is not known">
          {read}, which is past its max_age. Its readings are withdrawn from /metrics, and its problems stay.
        </Notice>
      )}
      {machine.truncated && (
        <Notice tone="warning" title="A limit cut the crawl short">
          Parts may be missing. Raise max_documents, or add excludes.
        </Notice>
      )}
    </>
  );
}

function Tabs({ machine, page }: { machine: Summary } & Pick<Props, "page">): VNode {
  const { name } = machine;
  const isTarget = "state" in machine;
  const tab = (id: MachinePage["tab"], label: string, href: string): VNode => (
    <a href={href} aria-current={page.tab === id && "page"}>
      {label}
    </a>
  );
  return (
    <nav class="tabs" aria-label="Machine">
      {tab("overview", "Overview", machineLink(name))}
      {isTarget && tab("timeline", "Timeline", timelineLink({}, name))}
      {machine.documents > 0 && (
        <>
          {tab("raw", "Raw", rawLink(name))}
          <a href={isTarget ? compareLink("", name) : compareLink(name, "")}>Compare with…</a>
        </>
      )}
    </nav>
  );
}

function Known({ machine, page, machines, onChange }: { machine: Summary } & Props): VNode {
  const { name } = machine;
  const target = "state" in machine ? machine : undefined;
  const key = machine.documents > 0 ? name : undefined;
  // Accepting a removal ends a problem without a new crawl.
  const renew = { version: `${machine.collected_at} ${machine.problems}` };
  const inventory = useLoad(key, (signal) => get("inventory", { target: name }, signal), renew);
  const documents = useLoad(key, (signal) => get("documents", { target: name }, signal), renew);
  const dated = useLoad(target && key, (signal) => get("fleet/problems", { target: name }, signal), renew);
  const board = inventory.data?.hardware.board;
  const isOld = target !== undefined && (target.stale || target.state === "down");
  const diagnosed = inventory.data && {
    machine,
    inventory: inventory.data,
    causes: causesOf(inventory.data.problems, dated.data?.problems ?? []),
    onChange,
  };

  // The link that led to another tab may have been far down the page, and has gone with the old tab.
  useLayoutEffect(() => {
    scrollTo(0, 0);
    if (document.activeElement === document.body) document.querySelector("main")?.focus({ preventScroll: true });
  }, [page.tab]);

  function body(): VNode {
    if (page.tab === "timeline")
      return <Timeline machine={name} filter={page.filter} machines={machines} onChange={onChange} />;
    if (key === undefined)
      return <Empty title="There is no snapshot yet">It will show here when a crawl has succeeded.</Empty>;
    if (page.tab === "raw")
      return <Raw name={name} resource={page.resource} diagnosed={diagnosed} documents={documents} {...renew} />;
    return (
      <>
        <Progress of={inventory} what="the inventory" />
        {diagnosed && <Overview {...diagnosed} isOld={isOld} documents={documents} choice={page.choice} />}
      </>
    );
  }

  return (
    <>
      <div class="heading">
        <h1>{name}</h1>
        <Badges machine={machine} />
        {target ? <Labels labels={target.labels} /> : <span class="tag">Saved snapshot</span>}
        <Actions machine={machine} onChange={onChange} />
      </div>
      <Facts
        facts={{
          Model: machine.model,
          "Service tag": machine.service_tag !== machine.serial && serial(machine.service_tag),
          Serial: serial(machine.serial),
          SKU: board?.sku !== machine.service_tag && serial(board?.sku ?? ""),
          BMC: machine.address,
          Host: board?.power_state,
          Power: watts(machine.power_watts),
          Inlet: amount(machine.inlet_celsius, "°C"),
          Read: target ? ago(machine.age_seconds) : time(machine.collected_at),
        }}
      />
      <Caveats machine={machine} />
      <div class={isOld ? "stack old" : "stack"}>
        <Tabs machine={machine} page={page} />
        {body()}
      </div>
    </>
  );
}

/** The API says why, such as that another shard has the target. */
function NotHere({ name, machines }: Props): VNode {
  const asked = machines.shard.count > 1 ? name : undefined;
  const { error } = useLoad(asked, (signal) => get("documents", { target: name }, signal));
  return (
    <Empty title={`“${name}” is not here`} isPage>
      {error ?? "No target or saved snapshot has that name."} Go to the <a href="#/">fleet</a>.
    </Empty>
  );
}

export function Machine(props: Props): VNode {
  const { targets, saved } = props.machines;
  const machine = [...targets, ...saved].find(({ name }) => name === props.name);
  return machine ? <Known machine={machine} {...props} /> : <NotHere {...props} />;
}
