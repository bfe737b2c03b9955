/** A snapshot with stand-ins for all that identifies the machine, its network or its users, and the same parts. */
import { openDocument, type StoredDocument, storeDocument } from "../../snapshot/document.ts";
import { isResource, type Resource } from "../../snapshot/json.ts";
import { memoize } from "../../snapshot/memo.ts";
import { pacer } from "../../snapshot/pace.ts";
import { REDACTED } from "../../snapshot/redact.ts";
import type { Snapshot } from "../../snapshot/snapshot.ts";
import { Aliases } from "./aliases.ts";
import { visitClientOutput } from "./client-output.ts";
import { isSchemaWord, type Role, roleOf } from "./fields.ts";
import { coreOf, Findings, isPlaceholder } from "./findings.ts";
import { isEncoded } from "./patterns.ts";

/** What the caller knows and the snapshot does not state, though its logs may. */
export interface Known {
  readonly hosts?: readonly string[];
  readonly users?: readonly string[];
}

interface Visitor {
  key(name: string, isInOem: boolean): string;
  value(role: Role, value: string): string;
}

const IDENTIFYING: ReadonlySet<Role> = new Set(["serial", "own_name", "host", "user", "label"]);

function visit(value: unknown, name: string, role: Role, visitor: Visitor, isInOem = false): unknown {
  if (role === "coordinate" && value !== "") return null;
  if (typeof value === "string") return visitor.value(role, value);
  if (typeof value === "number" && (role === "serial" || (role === "label" && /tag|phone/i.test(name)))) {
    const replaced = visitor.value(role, String(value));
    return /^-?\d+$/.test(replaced) ? Number(replaced) : replaced;
  }
  if (Array.isArray(value)) return value.map((item) => visit(item, name, role, visitor, isInOem));
  if (!isResource(value)) return value;
  return Object.fromEntries(
    Object.entries(value).map(([key, item]) => [
      visitor.key(key, isInOem),
      visit(item, key, roleOf(key, value, name), visitor, isInOem || key === "Oem"),
    ]),
  );
}

/** Calls the visitor on all the text of a snapshot. Both passes go through here, so neither can miss a place. */
async function visitSnapshot(
  snapshot: Snapshot,
  visitor: Visitor,
  onDocument?: (path: string, resource: Resource, original: StoredDocument) => void,
): Promise<Pick<Snapshot, "host" | "errors" | "clientOutput" | "gaps">> {
  const pause = pacer();
  for (const [path, stored] of snapshot.documents) {
    const newPath = visitor.value("other", path);
    const resource = visit(openDocument(stored), "", "other", visitor) as Resource;
    onDocument?.(newPath, resource, stored);
    await pause();
  }
  return {
    ...(snapshot.clientOutput && { clientOutput: visitClientOutput(snapshot.clientOutput, visitor.value) }),
    ...(snapshot.gaps && {
      gaps: snapshot.gaps.map(({ section, message }) => ({
        section: visitor.value("prose", section),
        message: visitor.value("prose", message),
      })),
    }),
    host: visitor.value("own_name", snapshot.host),
    errors: snapshot.errors.map((error) => ({
      ...error,
      path: visitor.value("other", error.path),
      message: visitor.value("prose", error.message),
    })),
  };
}

function replacer(aliases: Aliases): Visitor {
  const inPlainText = memoize((text) => aliases.within(text, "other"));
  const inFixedText = memoize((text) => aliases.within(text, "fixed"));
  function inProperty(role: Role, value: string): string {
    if (isPlaceholder(role, value)) return value;
    const core = coreOf(value);
    const [, name = core, port = ""] =
      role === "host" || role === "own_name" ? (/^(.*)(:\d+|\.)$/.exec(core) ?? []) : [];
    const standIn = aliases.whole(core) ?? aliases.whole(name)?.concat(port);
    return standIn === undefined ? aliases.within(value, "prose") : value.replace(core, () => standIn);
  }
  return {
    key: (name: string): string => (isSchemaWord(name) ? name : inPlainText(name)),
    value(role: Role, value: string): string {
      if (role === "fixed") return inFixedText(value);
      if (role === "opaque" || isEncoded(value)) return isPlaceholder(role, value) ? value : REDACTED;
      if (role === "label")
        return value
          .split(";")
          .map((part) => inProperty(role, part))
          .join(";");
      if (IDENTIFYING.has(role)) return inProperty(role, value);
      return role === "prose" || role === "version" ? aliases.within(value, role) : inPlainText(value);
    },
  };
}

export async function anonymize(snapshot: Snapshot, { hosts = [], users = [] }: Known = {}): Promise<Snapshot> {
  const findings = new Findings();
  for (const host of hosts) findings.value("own_name", host);
  for (const user of users) findings.value("user", user);
  await visitSnapshot(snapshot, {
    key(name: string, isInOem: boolean): string {
      findings.key(name, isInOem);
      return name;
    },
    value(role: Role, value: string): string {
      findings.value(role, value);
      return value;
    },
  });

  const documents = new Map<string, StoredDocument>();
  const rest = await visitSnapshot(
    snapshot,
    replacer(new Aliases(findings.identifiers())),
    (path, resource, original) => documents.set(path, storeDocument(resource, original.readAt)),
  );
  // A support file is free text, in which identifiers cannot all be found.
  const { original: _leftOut, ...kept } = snapshot;
  return { ...kept, ...rest, documents };
}
