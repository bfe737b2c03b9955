/** What a forwarder needs from a place that entries are sent to. */
import type { StoredEntry } from "../history/timeline.ts";

export type Outcome =
  /** The batch is done with. `rejected` entries of it were refused for good. */
  | { readonly result: "done"; readonly rejected: number; readonly problem?: string | undefined }
  | { readonly result: "retry"; readonly problem: string; readonly afterMs?: number | undefined }
  | { readonly result: "too_large"; readonly problem: string };

export const DELIVERED: Outcome = { result: "done", rejected: 0 };

export interface Destination {
  /** Differs between destinations whose settings differ. */
  readonly key: string;
  /** Never rejects. */
  send(entries: readonly StoredEntry[], signal: AbortSignal): Promise<Outcome>;
}
