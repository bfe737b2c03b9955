/** The rule files of a target, taken together. */
import { InputError } from "../input/errors.ts";
import { memoize } from "../snapshot/memo.ts";
import type { Emitter, RuleFile } from "./compile.ts";
import { leadsTo } from "./patterns.ts";

export interface Family {
  readonly name: string;
  readonly help: string;
  readonly type: "gauge" | "counter";
  readonly labels: ReadonlySet<string>;
  /** The first rule that gives it. */
  readonly emitter: Emitter;
}

export interface RuleSet {
  readonly files: readonly RuleFile[];
  readonly families: ReadonlyMap<string, Family>;
  /** Equal for two sets with the same rules. */
  readonly digest: string;
  readonly roots: readonly string[];
  /** Whether discovery follows a link to this path. */
  wants(path: string): boolean;
}

const KIND_WORDS = new Map(Object.entries({ gpu: "GPU", pdu: "PDU", pcie_device: "PCIe device" }));

function addFamilies(families: Map<string, Family>, emitter: Emitter): void {
  const type = emitter.counter ? "counter" : "gauge";
  for (const kind of emitter.name.includes("{kind}") ? (emitter.of ?? []) : [""]) {
    const name = emitter.name.replaceAll("{kind}", kind);
    const known = families.get(name);
    if (known && known.type !== type) {
      throw new InputError(
        `${emitter.origin}: ${name} is a ${type} here and a ${known.type} in ${known.emitter.origin}. Rename one.`,
      );
    }
    const help = known?.help || emitter.help.replaceAll("{kind}", KIND_WORDS.get(kind) ?? kind.replaceAll("_", " "));
    const labels = new Set([
      ...(known?.labels ?? []),
      ...(emitter.ofPart ? ["resource", "name"] : []),
      ...emitter.labelNames,
    ]);
    families.set(name, { name, help, type, labels, emitter: known?.emitter ?? emitter });
  }
}

export function helpOf({ help, emitter }: Family): string {
  return help || `Redfish property ${emitter.pointers[0]?.steps.join("/") ?? "labels"}, as ${emitter.type}.`;
}

/**
 * Beside the built-in pack, a user's file widens the crawl only towards its own paths. Otherwise a file with no
 * Excludes would bring back every schema and registry.
 */
function wanted(files: readonly RuleFile[], path: string): boolean {
  const [first] = files.filter((file) => file.builtin);
  if (!first) return files.some((file) => !file.excludes(path));
  const elements = path.split("/");
  const asksFor = (file: RuleFile): boolean =>
    file.rules.some((rule) => rule.paths.some((pattern) => leadsTo(pattern, elements)));
  return !first.excludes(path) || files.some((file) => !file.builtin && !file.excludes(path) && asksFor(file));
}

export function combine(files: readonly RuleFile[]): RuleSet {
  const families = new Map<string, Family>();
  for (const file of files)
    for (const rule of file.rules) for (const emitter of rule.emitters) addFamilies(families, emitter);
  return {
    files,
    families,
    digest: files.map((file) => file.digest).join(),
    roots: [...new Set(files.map((file) => file.root))],
    wants: memoize((path) => wanted(files, path)),
  };
}
