/** The frame around every view, and the list of machines that they share. */
import type { VNode } from "preact";
import { useEffect, useLayoutEffect, useRef } from "preact/hooks";
import type { TargetsReply } from "../server/api/types.ts";
import { get, upload } from "./api.ts";
import { useAction, useLoad } from "./hooks.ts";
import { Brand, Empty, Loading, Notice } from "./parts/basics.tsx";
import { FileDrop } from "./parts/file-drop.tsx";
import { AdminOnly, AdminPage, useRole } from "./role.tsx";
import { machineLink, type Route } from "./route.ts";
import { signOut } from "./session.ts";
import { Collect } from "./views/collect.tsx";
import { Compare } from "./views/compare.tsx";
import { Fleet, TAB_NAMES } from "./views/fleet.tsx";
import { Machine } from "./views/machine.tsx";
import { Saved } from "./views/saved.tsx";
import { FleetTimeline } from "./views/timeline.tsx";

const POLL_MS = 5000;

const PAGES: Readonly<Partial<Record<Route["view"], string>>> = {
  fleet: "Fleet",
  timeline: "Timeline",
  collect: "Collect",
  saved: "Saved",
  compare: "Compare",
};

function Header({ route, shard }: { route: Route; shard: TargetsReply["shard"] | undefined }): VNode {
  const role = useRole();
  const pages = Object.entries(PAGES).filter(([view]) => view !== "collect" || role === "admin");
  return (
    <header class="top">
      <Brand />
      <nav class="tabs" aria-label="Views">
        {pages.map(([view, label]) => (
          <a key={view} href={view === "fleet" ? "#/" : `#/${view}`} aria-current={view === route.view && "page"}>
            {label}
          </a>
        ))}
      </nav>
      {shard && shard.count > 1 && <span class="tag">{`Shard ${shard.index} of ${shard.count}`}</span>}
      {role === "viewer" && <span class="tag">Read only</span>}
      <button type="button" class="quiet" onClick={(): void => signOut()}>
        Sign out
      </button>
    </header>
  );
}

/** The slash key goes to the view's search field. */
function focusSearch(event: KeyboardEvent): void {
  const field = document.querySelector<HTMLElement>("input[type=search]");
  if (event.key !== "/" || event.ctrlKey || event.metaKey || !field) return;
  if (document.activeElement?.matches("input, select")) return;
  event.preventDefault();
  field.focus();
}

function titleOf(route: Route): string {
  if (route.view === "machine") return route.name;
  if (route.view === "fleet" && route.choice.tab !== "problems") return `${TAB_NAMES[route.choice.tab]} · Fleet`;
  return PAGES[route.view] ?? "Not found";
}

export function App({ route }: { route: Route }): VNode {
  const title = titleOf(route);
  const list = useLoad("targets", (signal) => get("targets", {}, signal), { everyMs: (): number => POLL_MS });
  const opening = useAction();
  const main = useRef<HTMLElement>(null);

  useLayoutEffect(() => {
    document.title = `${title} · hw-exporter`;
    scrollTo(0, 0);
    main.current?.focus({ preventScroll: true });
  }, [title]);
  useEffect(() => {
    if (opening.error) opening.dismiss();
    addEventListener("keydown", focusSearch);
    return (): void => removeEventListener("keydown", focusSearch);
  }, [title]);

  function open(files: readonly File[]): void {
    opening.run(files.map(({ name }) => name).join(", "), async () => {
      const names: string[] = [];
      try {
        for (const file of files) names.push((await upload(file)).name);
      } finally {
        await list.reload();
      }
      location.hash = names.length === 1 ? machineLink(names[0] ?? "") : "#/saved";
    });
  }

  function view(machines: TargetsReply): VNode {
    switch (route.view) {
      case "fleet":
        return <Fleet machines={machines} choice={route.choice} />;
      case "machine":
        return <Machine key={route.name} {...route} machines={machines} onChange={list.reload} />;
      case "timeline":
        return <FleetTimeline filter={route.filter} machines={machines} onChange={list.reload} />;
      case "collect":
        return (
          <AdminPage>
            <Collect saved={machines.saved} onChange={list.reload} />
          </AdminPage>
        );
      case "saved":
        return <Saved saved={machines.saved} onFiles={open} onChange={list.reload} />;
      case "compare":
        return <Compare {...route} machines={machines} />;
      case "unknown":
        return (
          <Empty title="There is no such page" isPage>
            Go to the <a href="#/">fleet</a>.
          </Empty>
        );
    }
  }

  return (
    <>
      <Header route={route} shard={list.data?.shard} />
      <main ref={main} tabIndex={-1} class={list.error && "cut-off"}>
        {list.error && (
          <Notice tone="down" title={list.data ? "This page is out of date" : "The fleet cannot be loaded"}>
            {list.error} The console keeps trying.
          </Notice>
        )}
        {opening.busy && <Loading>Opening {opening.busy}</Loading>}
        {opening.error && (
          <Notice tone="critical" title="The file was not opened">
            {opening.error}
          </Notice>
        )}
        {list.data ? view(list.data) : !list.error && <Loading>Loading the fleet</Loading>}
      </main>
      <AdminOnly>
        <FileDrop onFiles={open} />
      </AdminOnly>
    </>
  );
}
