/** The admin API. URLs are relative, so they follow the page under a path prefix. */
import type * as Api from "../server/api/types.ts";
import { session, signOut } from "./session.ts";

type Query = Readonly<Record<string, string | readonly string[]>>;

interface Replies {
  targets: Api.TargetsReply;
  inventory: Api.Inventory;
  documents: Api.DocumentsReply;
  document: Api.DocumentReply;
  "fleet/problems": Api.ProblemsReply;
  "fleet/search": Api.SearchReply;
  "fleet/firmware": Api.FirmwareReply;
  "fleet/parts": Api.FleetPartsReply;
  diff: Api.InventoryDiff;
  collect: Api.JobsReply;
  history: Api.HistoryReply;
  role: Api.RoleReply;
}

/** A proxy's own error page is no JSON. */
async function errorIn(reply: Response): Promise<string> {
  const body = (await reply.json().catch(() => null)) as Partial<Api.ErrorReply> | null;
  return body?.error ?? `The answer was HTTP ${reply.status}. Check the exporter, and any proxy in front of it.`;
}

async function request(path: string, query: Query, init: RequestInit = {}): Promise<Response> {
  const { token } = session;
  const pairs = Object.entries(query).flatMap(([name, values]) => [values].flat().map((value) => [name, value]));
  const url = `api/${path}?${new URLSearchParams(pairs)}`;
  const reply = await fetch(url, { ...init, headers: { authorization: `Bearer ${token}` } }).catch(() => {
    throw new Error("The exporter does not answer. Check that it runs, and the network to it.");
  });
  if (reply.ok) return reply;
  // Asking again with a wrong token would use up this address's allowance of failed logins.
  if (reply.status === 401 && session.token === token)
    signOut("The exporter refused that token. It may have changed, or the API may be off.");
  throw new Error(await errorIn(reply));
}

export async function get<P extends keyof Replies>(path: P, query: Query, signal: AbortSignal): Promise<Replies[P]> {
  return (await request(path, query, { signal })).json();
}

async function post<T>(path: string, query: Query, body: BodyInit | null = null): Promise<T> {
  return (await request(path, query, { method: "POST", body })).json();
}

export const refresh = (target: string): Promise<Api.TargetSummary> => post("refresh", { target });
export const accept = (target: string, resource: string): Promise<Api.AcceptReply> =>
  post("accept", { target, resource });
export const upload = (file: File): Promise<Api.SavedSummary> => post("upload", { name: file.name }, file);
export const deleteSaved = (target: string): Promise<Response> => request("saved", { target }, { method: "DELETE" });
export const startJob = (job: Api.CollectRequest): Promise<Api.JobReply> => post("collect", {}, JSON.stringify(job));
export const cancelJob = (id: string): Promise<Api.JobReply> => post(`collect/${id}/cancel`, {});

function fileNameOf({ headers }: Response): string {
  const disposition = headers.get("content-disposition") ?? "";
  const [, encoded] = /filename\*=UTF-8''([^;]+)/.exec(disposition) ?? [];
  return encoded ? decodeURIComponent(encoded) : (/filename="([^"]*)"/.exec(disposition)?.[1] ?? "");
}

const DOWNLOAD_GRACE_MS = 60_000;

/** A plain link cannot send the token, so the file is fetched first. */
export async function download(path: "export/json" | "export/csv" | "fleet/parts", query: Query): Promise<void> {
  const reply = await request(path, query);
  const href = URL.createObjectURL(await reply.blob());
  Object.assign(document.createElement("a"), { href, download: fileNameOf(reply) }).click();
  setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_GRACE_MS);
}
