/** Chooses the rule files for a machine, by what its service says of its own vendor and model. */

import { openDocument, type StoredDocument } from "../snapshot/document.ts";
import { DocumentList } from "../snapshot/document-list.ts";
import { isResource, text } from "../snapshot/json.ts";
import { short } from "../snapshot/memo.ts";
import type { Snapshot } from "../snapshot/snapshot.ts";
import type { RuleFile } from "./compile.ts";

interface Make {
  readonly vendors: readonly string[];
  readonly models: readonly string[];
}

const TELLS_THE_MAKE = /^\/redfish\/v1(\/(Systems|Chassis)\/[^/]+)?$/i;
const MAX_OEM_SECTIONS = 8;
/** Each is held against every file at every refresh. */
const MAX_MAKES = 256;
const makes = new WeakMap<StoredDocument, Make>();

function makeOf(stored: StoredDocument): Make {
  let make = makes.get(stored);
  if (!make) {
    const resource = openDocument(stored);
    const oem = isResource(resource.Oem) ? Object.keys(resource.Oem).slice(0, MAX_OEM_SECTIONS) : [];
    make = {
      vendors: [text(resource, "Vendor"), text(resource, "Manufacturer"), ...oem].filter(Boolean).map(short),
      models: [text(resource, "Product"), text(resource, "Model")].filter(Boolean).map(short),
    };
    makes.set(stored, make);
  }
  return make;
}

const pathsWithMakes = new WeakMap<readonly string[], readonly string[]>();

function pathsOfMakes(all: readonly string[]): readonly string[] {
  // The shortest paths are the root's and the main system's.
  const paths =
    pathsWithMakes.get(all) ??
    all
      .filter((path) => TELLS_THE_MAKE.test(path))
      .sort((a, b) => a.length - b.length || (a < b ? -1 : 1))
      .slice(0, MAX_MAKES);
  pathsWithMakes.set(all, paths);
  return paths;
}

/** A machine may have several makers, as a server with another vendor's GPU board has, and then gets the files of each. */
export function selectFiles(files: readonly RuleFile[], snapshot: Snapshot): RuleFile[] {
  const documents = DocumentList.of(snapshot.documents);
  const found = pathsOfMakes(documents.paths).map((path) => makeOf(documents.get(path) as StoredDocument));
  return files.filter(
    ({ vendor, model }) =>
      (!vendor || found.some((make) => make.vendors.some(vendor))) &&
      (!model || found.some((make) => make.models.some(model))),
  );
}
