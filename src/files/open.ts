/** Saved snapshots, as every command and route opens them: an IPMI package's tree is derived again from its raw output. */
import { treeFrom } from "../collectors/ipmi/tree.ts";
import { inSlices } from "../snapshot/pace.ts";
import type { Snapshot } from "../snapshot/snapshot.ts";
import { importing, readSnapshot } from "./import.ts";

export function openSnapshot(path: string): Snapshot {
  return readSnapshot(path, treeFrom);
}

export function openUpload(name: string, bytes: Uint8Array): Promise<Snapshot> {
  return inSlices(importing(name, bytes, treeFrom));
}
