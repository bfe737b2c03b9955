/** What the tab's token may do. The exporter enforces it; the console only hides what would be refused. */
import { type ComponentChildren, createContext, type VNode } from "preact";
import { useContext } from "preact/hooks";
import type { Role } from "../server/api/types.ts";
import { get } from "./api.ts";
import { useLoad } from "./hooks.ts";
import { Empty } from "./parts/basics.tsx";
import { session } from "./session.ts";

interface Parent {
  readonly children: ComponentChildren;
}

const RETRY_MS = 2000;
/** A reload of the configuration may give a token another role. */
const RECHECK_MS = 60_000;

const RoleContext = createContext<Role | undefined>(undefined);

/** Undefined while the exporter does not answer. */
export function useRole(): Role | undefined {
  return useContext(RoleContext);
}

/** Shows its children after the first answer, so that no control appears late or is taken away. */
export function RoleProvider({ children }: Parent): VNode | null {
  const { data, error } = useLoad(session.token, (signal) => get("role", {}, signal), {
    everyMs: (reply): number => (reply ? RECHECK_MS : RETRY_MS),
  });
  return data || error ? <RoleContext.Provider value={data?.role}>{children}</RoleContext.Provider> : null;
}

export function AdminOnly({ children }: Parent): ComponentChildren {
  return useRole() === "admin" && children;
}

/** For a whole page, which a viewer may still reach by a link. */
export function AdminPage({ children }: Parent): VNode {
  if (useRole() === "admin") return <>{children}</>;
  return (
    <Empty title="This page needs the admin token" isPage>
      A viewer's token can only read. Sign out and give the admin token, or go to the <a href="#/">fleet</a>.
    </Empty>
  );
}
