import { snapshotFrom } from "../../src/files/raw-package.ts";
import { analyze } from "../../src/inventory/analyze.ts";
import { BUILTIN_PCI_NAMES } from "../../src/inventory/pci-names.ts";
import { BUILTIN_RULES, treeOf } from "../support/trees.ts";

export const inventoryOfTree = (tree) => analyze(snapshotFrom(tree), BUILTIN_PCI_NAMES, BUILTIN_RULES);

export const inventoryOf = (documents) => inventoryOfTree(treeOf(documents));

export const health = (Health) => ({ Status: { State: "Enabled", Health } });

export const inSlot = (ServiceLabel) => ({ Location: { PartLocation: { ServiceLabel } } });

/** The documents that `make` gives for 1 to `count`. */
export const several = (count, make) => Object.assign({}, ...Array.from({ length: count }, (_, at) => make(at + 1)));
