/** The snapshot's documents, one at a time, with the series that each gives. */
import type { VNode } from "preact";
import type { DocumentReply, DocumentSeries, DocumentsReply } from "../../server/api/types.ts";
import { get } from "../api.ts";
import { type Live, useLoad } from "../hooks.ts";
import { deviceAt } from "../inventory.ts";
import { Badge } from "../parts/badge.tsx";
import { Card, Facts, Progress, serial } from "../parts/basics.tsx";
import { isWithin, Json } from "../parts/json.tsx";
import { type Column, Table } from "../parts/table.tsx";
import { rawLink } from "../route.ts";
import { DocumentTree } from "./document-tree.tsx";
import { type Diagnosed, Problems } from "./problems.tsx";

interface Props {
  readonly name: string;
  readonly resource: string;
  readonly version: unknown;
  readonly diagnosed: Diagnosed | undefined;
  readonly documents: Live<DocumentsReply>;
}

/** An alert's link ends here, so the part's slot and serial number come first. */
function Part({ place, ...diagnosed }: Diagnosed & { place: string }): VNode | null {
  const causes = diagnosed.causes.filter(({ problem, effects }) =>
    [problem, ...effects].some(({ resource }) => resource === place),
  );
  if (causes.length > 0) return <Problems {...diagnosed} causes={causes} />;
  const part = place && deviceAt(diagnosed.inventory.hardware, place);
  if (!part) return null;
  const Health = <Badge tone={part.status} />;
  return (
    <section class="card" aria-label="Part">
      <Facts facts={{ Health, Part: part.name, Slot: part.slot, Serial: serial(part.serial), Model: part.model }} />
    </section>
  );
}

function Series({ name, reply: { series, pointer } }: { name: string; reply: DocumentReply }): VNode {
  const isChosen = (one: DocumentSeries): boolean => isWithin(one.pointer, pointer);
  function describe({ name: metric, labels: { resource, ...others } }: DocumentSeries): VNode {
    const labels = Object.entries(others).map(([label, value]) => `${label}=${JSON.stringify(value)}`);
    return (
      <>
        <code>{resource ? <a href={rawLink(name, resource)}>{metric}</a> : metric}</code>
        <code class="labels">{labels.join(", ")}</code>
      </>
    );
  }
  const columns: Column<DocumentSeries>[] = [
    { head: "Metric and labels", style: "text", cell: describe },
    { head: "Value", style: "number", cell: ({ value }) => String(value ?? "infinite") },
  ];
  return (
    <Card title="Series" note={series.length}>
      {series.length === 0 ? (
        <p class="inset muted">The rules take no series from this document.</p>
      ) : (
        <Table
          rows={series.toSorted((a, b) => Number(isChosen(b)) - Number(isChosen(a)))}
          columns={columns}
          limit={100}
          classOf={(one): string => (isChosen(one) ? "chosen" : "")}
        />
      )}
    </Card>
  );
}

export function Raw({ name, resource, version, diagnosed, documents }: Props): VNode {
  const loaded = useLoad(resource, (signal) => get("document", { target: name, resource }, signal), { version });
  const reply = loaded.data;
  // A part that has vanished has a problem, but no document.
  const place = reply ? `${reply.resource}${reply.pointer && "#"}${reply.pointer}` : resource;
  return (
    <div class="raw">
      <div class="stack">
        <Progress of={loaded} what="the document" />
        {diagnosed && <Part place={place} {...diagnosed} />}
        {reply && (
          <div class="panes" key={reply.path}>
            <Card title="Document" note={<code>{reply.path + (reply.pointer && `#${reply.pointer}`)}</code>}>
              <Json name={name} reply={reply} />
            </Card>
            <Series name={name} reply={reply} />
          </div>
        )}
      </div>
      <DocumentTree name={name} current={reply?.resource ?? resource.split("#")[0] ?? ""} documents={documents} />
    </div>
  );
}
