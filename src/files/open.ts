/** Saved snapshots, as every command and route opens them: an IPMI package's tree is derived again from its raw output. */
import { treeFrom } from "../collectors/ipmi/tree.ts";
import type { Snapshot } from "../snapshot/snapshot.ts";
import { importSnapshot, readSnapshot } from "./import.ts";

export function openSnapshot(path: string): Snapshot {
  return readSnapshot(path, treeFrom);
}

export function openUpload(name: string, bytes: Uint8Array): Snapshot {
  return importSnapshot(name, bytes, treeFrom);
}
