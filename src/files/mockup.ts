/** A DMTF mockup: a folder for each resource, with its document in index.json. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../input/errors.ts";
import { linkOf } from "../snapshot/links.ts";
import { foldPath, ROOT } from "../snapshot/paths.ts";
import type { Entry } from "./entry.ts";
import { MAX_DOCUMENTS, tooMany } from "./import-limits.ts";

const INDEX = /(?<=^|\/)index\.json(\.gz)?$/i;

/** Where the service root lies: in the long form, in its `redfish` folder, or in the short form. */
const ROOT_FOLDERS = ["redfish/v1", "v1", ""];

export function isIndex({ name }: Pick<Entry, "name">): boolean {
  return INDEX.test(name);
}

/** The folder of the service root, if `top` is a mockup. */
export function mockupRoot(top: string): string | undefined {
  return ROOT_FOLDERS.map((folder) => join(top, folder)).find((folder) =>
    ["index.json", "index.json.gz"].some((name) => existsSync(join(folder, name))),
  );
}

/** An archive may wrap the mockup in folders of any name. */
function rootAmong(folders: readonly string[]): string {
  const long = folders.filter((folder) => /(^|\/)redfish\/v1\/$/i.test(folder));
  const candidates = long.length > 0 ? long : folders;
  const root = candidates.reduce((shortest, folder) => (folder.length < shortest.length ? folder : shortest));
  if (candidates.some((folder) => !folder.startsWith(root)))
    throw new InputError("it holds several mockups, or one with no service root. Pack one whole mockup.");
  return root;
}

/** A folder's name cannot hold every character of a path, so a document's own id wins where it differs only in those. */
function pathFor(folderPath: string, document: unknown): string {
  const plain = (path: string): string => foldPath(path).replace(/[:*?"<>|]/g, "_");
  const own = linkOf(document);
  return own && plain(own) === plain(folderPath) ? own : folderPath;
}

/** The bare tree of a mockup. `indexes` must not be empty. */
export function mockupTree(indexes: readonly Entry[], parse: (entry: Entry) => unknown): Record<string, unknown> {
  if (indexes.length > MAX_DOCUMENTS) throw tooMany("documents", MAX_DOCUMENTS);
  const folderOf = ({ name }: Entry): string => name.replace(INDEX, "");
  const root = rootAmong(indexes.map(folderOf));
  const tree: Record<string, unknown> = {};
  for (const entry of indexes.filter(({ name }) => name.startsWith(root))) {
    const document = parse(entry);
    tree[pathFor(`${ROOT}/${folderOf(entry).slice(root.length)}`.slice(0, -1), document)] = document;
  }
  // Web sites and packages have files named index.json too.
  const rootId = linkOf(tree[ROOT]);
  if (rootId ? foldPath(rootId) !== ROOT : !/"(RedfishVersion|@odata\.id)"/.test(JSON.stringify(tree[ROOT] ?? "")))
    throw new InputError("its top index.json is not a Redfish service root. Give a mockup's top folder.");
  return tree;
}
