/** A snapshot's documents as a tree that is open along the current one, or as a list of those that match. */
import type { VNode } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import type { DocumentEntry, DocumentsReply } from "../../server/api/types.ts";
import { amount, count, matcher } from "../format.ts";
import type { Live } from "../hooks.ts";
import { Card, Progress, Search } from "../parts/basics.tsx";
import { rawLink } from "../route.ts";

const MAX_MATCHES = 200;

interface Row extends DocumentEntry {
  readonly label: string;
  readonly depth: number;
  readonly twig?: "open" | "closed";
}

function treeRows(all: readonly DocumentEntry[], current: string): Row[] {
  const parents = new Set(all.map(({ parent }) => parent));
  function below(above: string | null, depth: number): Row[] {
    return all.flatMap((entry): Row[] => {
      const { resource, parent } = entry;
      if (parent !== above) return [];
      const label = resource.startsWith(`${parent}/`) ? resource.slice(`${parent}/`.length) : resource;
      if (!parents.has(resource)) return [{ ...entry, label, depth }];
      const isOpen = parent === null || `${current}/`.startsWith(`${resource}/`);
      return [
        { ...entry, label, depth, twig: isOpen ? "open" : "closed" },
        ...(isOpen ? below(resource, depth + 1) : []),
      ];
    });
  }
  return below(null, 0);
}

export function DocumentTree(props: { name: string; current: string; documents: Live<DocumentsReply> }): VNode {
  const { name, current, documents } = props;
  const [query, setQuery] = useState("");
  const all = documents.data?.documents ?? [];
  const matches = matcher(query);
  const found = all.filter(({ resource }) => matches(resource));
  const rows: Row[] = query
    ? found.slice(0, MAX_MATCHES).map((entry) => ({ ...entry, label: entry.resource, depth: 0 }))
    : treeRows(all, current);

  const list = useRef<HTMLElement>(null);
  useEffect(() => {
    const [box, link] = [list.current, list.current?.querySelector<HTMLElement>("[aria-current=page]")];
    if (!box || !link) return;
    const top = link.offsetTop - box.scrollTop;
    if (top < 0 || top + link.offsetHeight > box.clientHeight) box.scrollTo(0, link.offsetTop - box.clientHeight / 2);
  }, [current, all.length]);

  return (
    <Card title="Documents" note={query ? `${amount(found.length)} of ${amount(all.length)}` : amount(all.length)}>
      <div class="inset">
        <Search label="Filter by path" value={query} onValue={setQuery} />
      </div>
      <Progress of={documents} what="the list" />
      <nav class="tree" aria-label="Documents" ref={list}>
        {rows.map(({ resource, label, depth, twig, series }) => (
          <a
            key={resource}
            class={twig}
            href={rawLink(name, resource)}
            style={{ "--depth": depth }}
            aria-current={resource === current && "page"}
          >
            <span>{label}</span>
            {series > 0 && <small title={`${series} series`}>{series}</small>}
          </a>
        ))}
        {query && found.length > MAX_MATCHES && (
          <p class="inset muted">Type more to see the other {count(found.length - MAX_MATCHES, "document")}.</p>
        )}
      </nav>
    </Card>
  );
}
