/** Chooses the rule files for a machine, by what its service says of its own vendor and model. */
import { openDocument, type StoredDocument } from "../snapshot/document.ts";
import { isResource, text } from "../snapshot/json.ts";
import type { Snapshot } from "../snapshot/snapshot.ts";
import type { RuleFile } from "./compile.ts";

interface Make {
  readonly vendors: readonly string[];
  readonly models: readonly string[];
}

const TELLS_THE_MAKE = /^\/redfish\/v1(\/(Systems|Chassis)\/[^/]+)?$/i;
const makes = new WeakMap<StoredDocument, Make>();

function makeOf(stored: StoredDocument): Make {
  let make = makes.get(stored);
  if (!make) {
    const resource = openDocument(stored);
    const oem = isResource(resource.Oem) ? Object.keys(resource.Oem) : [];
    make = {
      vendors: [text(resource, "Vendor"), text(resource, "Manufacturer"), ...oem].filter(Boolean),
      models: [text(resource, "Product"), text(resource, "Model")].filter(Boolean),
    };
    makes.set(stored, make);
  }
  return make;
}

/** A machine may have several makers, as a server with another vendor's GPU board has, and then gets the files of each. */
export function selectFiles(files: readonly RuleFile[], snapshot: Snapshot): RuleFile[] {
  const found: Make[] = [];
  for (const [path, stored] of snapshot.documents) if (TELLS_THE_MAKE.test(path)) found.push(makeOf(stored));
  return files.filter(
    ({ vendor, model }) =>
      (!vendor || found.some((make) => make.vendors.some(vendor))) &&
      (!model || found.some((make) => make.models.some(model))),
  );
}
