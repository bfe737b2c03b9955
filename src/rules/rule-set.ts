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
  /** Those whose series are served. */
  readonly files: readonly RuleFile[];
  /** Those that the machine is built from: the same, and the built-in pack if it is not among them. */
  readonly modelFiles: readonly RuleFile[];
  readonly servesBuiltin: boolean;
  /** Whether the series of a rule go to /metrics. */
  serves(emitter: Emitter): boolean;
  readonly families: ReadonlyMap<string, Family>;
  /** Equal for two sets with the same rules. */
  readonly digest: string;
  readonly roots: readonly string[];
  /** Whether discovery follows a link to this path. */
  wants(path: string): boolean;
}

const KIND_WORDS = new Map(Object.entries({ gpu: "GPU", pdu: "PDU", pcie_device: "PCIe device" }));

/** A kind as it stands in a sentence. */
export function kindInWords(kind: string): string {
  return KIND_WORDS.get(kind) ?? kind.replaceAll("_", " ");
}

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
    const help = known?.help || emitter.help.replaceAll("{kind}", kindInWords(kind));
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

/** `unserved` are files that describe the machine, and neither give series nor steer the crawl. */
export function combine(files: readonly RuleFile[], unserved: readonly RuleFile[] = []): RuleSet {
  const families = new Map<string, Family>();
  const emitters = files.flatMap((file) => file.rules).flatMap((rule) => rule.emitters);
  const served = new Set(emitters.filter(({ isExported }) => isExported));
  for (const emitter of served) addFamilies(families, emitter);
  return {
    files,
    modelFiles: [...unserved, ...files],
    servesBuiltin: files.some((file) => file.builtin),
    serves: (emitter: Emitter): boolean => served.has(emitter),
    families,
    digest: files.map((file) => file.digest).join(),
    roots: [...new Set(files.map((file) => file.root))],
    wants: memoize((path) => wanted(files, path)),
  };
}
