/** All targets of a configuration: its own, and those of each list. A list that is refused gives its last good version. */
import { dirname } from "node:path";
import { InputError } from "../input/errors.ts";
import type { Place } from "../input/yaml.ts";
import { type ConfigSpec, MAX_TARGETS, type TargetSpec, TOO_MANY_TARGETS } from "./schema.ts";
import { readTargetFile } from "./target-files.ts";
import { type Entry, specOf, type TargetList } from "./target-list.ts";
import { readStoredList } from "./target-store.ts";
import type { TargetUrl } from "./target-urls.ts";
import { type Context, type Origin, type Profile, resolveTarget, type TargetConfig, within } from "./targets.ts";

export interface ListInForce {
  readonly kind: "file" | "url";
  readonly key: string;
  /** The file's path, or the URL without its secrets. */
  readonly source: string;
  readonly entries: readonly Entry[];
  /** False if the entries are from an earlier version, or if the URL has not answered yet. */
  readonly isCurrent: boolean;
  readonly skipped: number;
  /** Why the present version is not in force. */
  readonly problem: string | undefined;
}

/** What is known of the lists beyond their files and state_dir. */
export interface KnownLists {
  readonly before?: readonly ListInForce[];
  /** The latest outcome for each URL, by its key. */
  readonly replies?: ReadonlyMap<string, TargetList | InputError>;
}

export interface TargetSet {
  /** Those of every shard. */
  readonly targets: readonly TargetConfig[];
  readonly lists: readonly ListInForce[];
  /** Where a target was written, such as assets.csv:7. */
  sourceOf(name: string): string;
}

export interface TargetInputs {
  readonly defaults: Profile;
  readonly context: Context;
  readonly origin: Origin;
  readonly urls: readonly TargetUrl[];
  readonly stateDir: string | undefined;
  readonly known: KnownLists;
}

/** One target as it was written, in a list or in the configuration. */
interface Written extends Pick<Entry, "where" | "errorAt"> {
  readonly spec: (origin: Origin) => TargetSpec;
}

interface Resolved {
  readonly targets: Map<string, { readonly target: TargetConfig; readonly where: () => string }>;
  readonly mistakes: string[];
}

export const MAX_NAMED_MISTAKES = 1000;

function describe(mistakes: readonly string[]): string {
  if (mistakes.length === 1) return mistakes.join();
  const isCut = mistakes.length > MAX_NAMED_MISTAKES;
  const heading = isCut ? `the first ${MAX_NAMED_MISTAKES} mistakes` : `${mistakes.length} mistakes`;
  return [`${heading} among the targets:`, ...mistakes.slice(0, MAX_NAMED_MISTAKES)].join("\n  ");
}

function attempt<T>(read: () => T): T | InputError {
  try {
    return read();
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}

function isEntry(row: Entry | InputError): row is Entry {
  return !(row instanceof InputError);
}

function written(row: Entry | InputError): Written | InputError {
  return isEntry(row) ? { ...row, spec: (origin: Origin): TargetSpec => specOf(row, origin) } : row;
}

function emptiness(source: string, { skipped }: TargetList): string {
  const cause = skipped > 0 ? `none of its ${skipped} entries has a BMC's address` : "the list is empty";
  return `${source}: ${cause}. If there are no targets, make the list [].`;
}

class Gatherer {
  readonly taken: Resolved = { targets: new Map(), mistakes: [] };
  readonly lists: ListInForce[] = [];
  readonly #inputs: TargetInputs;

  constructor(inputs: TargetInputs) {
    this.#inputs = inputs;
  }

  resolve(rows: readonly (Written | InputError)[], folder: string): Resolved {
    const { targets, mistakes }: Resolved = { targets: new Map(), mistakes: [] };
    const add = ({ spec, where, errorAt }: Written): void => {
      const origin = { folder, errorAt };
      const target = resolveTarget(spec(origin), this.#inputs.defaults, this.#inputs.context, origin);
      const other = targets.get(target.name) ?? this.taken.targets.get(target.name);
      if (other)
        throw errorAt([], `another target is named "${target.name}" too, at ${other.where()}. Give each its own name.`);
      targets.set(target.name, { target, where });
    };
    for (const row of rows) {
      if (mistakes.length > MAX_NAMED_MISTAKES) break;
      if (!(row instanceof InputError) && this.taken.targets.size + targets.size === MAX_TARGETS)
        return { targets, mistakes: [...mistakes, row.errorAt([], TOO_MANY_TARGETS).message] };
      const mistake = row instanceof InputError ? row : attempt(() => add(row));
      if (mistake) mistakes.push(mistake.message);
    }
    return { targets, mistakes };
  }

  take({ targets, mistakes }: Resolved): void {
    for (const [name, target] of targets) this.taken.targets.set(name, target);
    this.taken.mistakes.push(...mistakes);
  }

  #lastGood({ kind, key, source }: Pick<ListInForce, "kind" | "key" | "source">): readonly Entry[] | undefined {
    const { known, stateDir, urls } = this.#inputs;
    const before = known.before?.find((list) => list.key === key);
    if (before) return before.entries;
    // A file that appears while the daemon runs is a new one, whatever once had its name.
    if (kind === "file" && known.before) return undefined;
    // A URL that was edited keeps its targets until it has answered.
    const edited = known.before?.filter((list) => list.kind === "url")[urls.findIndex((url) => url.key === key)];
    if (kind === "url" && edited && !urls.some((url) => url.key === edited.key)) return edited.entries;
    return stateDir === undefined ? undefined : readStoredList(stateDir, key, source);
  }

  /** `read` is undefined for a URL that has not answered yet. */
  addList(list: Pick<ListInForce, "kind" | "key" | "source">, read: TargetList | InputError | undefined): void {
    const folder = list.kind === "file" ? dirname(list.source) : this.#inputs.origin.folder;
    const present = read instanceof InputError ? { rows: [read], skipped: 0, isExplicit: true } : read;
    const resolved = this.resolve(present?.rows.map(written) ?? [], folder);
    const { mistakes } = resolved;
    if (present?.rows.length === 0 && !present.isExplicit && (list.kind === "url" || this.#lastGood(list)?.length))
      mistakes.push(emptiness(list.source, present));
    if (present && mistakes.length === 0) {
      const entries = present.rows.filter(isEntry);
      this.lists.push({ ...list, entries, isCurrent: true, skipped: present.skipped, problem: undefined });
      this.take(resolved);
      return;
    }
    const entries = this.#lastGood(list);
    const earlier = this.resolve(entries?.map(written) ?? [], folder);
    // Whoever starts the exporter can mend a file. What a server answers must never keep the other targets from running.
    if (list.kind === "file" && (!entries || earlier.mistakes.length > 0)) {
      this.take(resolved);
      return;
    }
    const problem = present && describe(mistakes);
    this.lists.push({ ...list, entries: entries ?? [], isCurrent: false, skipped: 0, problem });
    this.take({ targets: earlier.targets, mistakes: [] });
  }
}

export function resolveTargets(spec: ConfigSpec, inputs: TargetInputs): TargetSet {
  const { context, origin, urls, known } = inputs;
  const files = new Set(
    (spec.target_files ?? []).flatMap((pattern) => context.sources.watched.glob(pattern, origin.folder)),
  );
  const inline = (spec.targets ?? []).map((one, index): Written => {
    const place: Place = ["targets", index];
    const where = (): string => origin.where?.(place) ?? "the command line";
    return { spec: (): TargetSpec => one, where, errorAt: within(origin, ...place).errorAt };
  });
  const gatherer = new Gatherer(inputs);
  gatherer.take(gatherer.resolve(inline, origin.folder));
  for (const file of files)
    gatherer.addList(
      { kind: "file", key: file, source: file },
      attempt(() => readTargetFile(file)),
    );
  for (const { key, source } of urls) gatherer.addList({ kind: "url", key, source }, known.replies?.get(key));
  const { targets, mistakes } = gatherer.taken;
  if (mistakes.length > 0) throw new InputError(describe(mistakes));
  return {
    targets: Array.from(targets.values(), ({ target }) => target),
    lists: gatherer.lists,
    sourceOf: (name: string): string => targets.get(name)?.where() ?? "",
  };
}

/** Refuses a configuration that stands only by the last good version of a file. */
export function requireCurrentFiles({ lists }: TargetSet): void {
  const problems = lists.flatMap(({ kind, problem }) => (kind === "file" && problem) || []);
  if (problems.length > 0) throw new InputError(problems.join("\n"));
}
