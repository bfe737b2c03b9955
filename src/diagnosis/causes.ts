/** Tells causes from effects. */
import { addTo, type Group, groupBy } from "../snapshot/lists.ts";
import { compareNaturally } from "../snapshot/paths.ts";
import { isOwnKey } from "./dependencies.ts";
import { FINDING_NAMES, type Finding, type Problem, partKeyOf, rankOf } from "./problem.ts";
import { BMC_SAYS, nounOf } from "./wording.ts";

/** Summaries from the narrowest to the widest. "" stands for every kind that is not listed. */
const WIDTHS = ["redundancy", "volume", "", "subsystem", "pdu", "cooling_unit", "chassis", "system"];

function widthOf({ finding, kind }: Finding): number {
  if (finding !== "summary") return kind === "sensor" ? -1 : -2;
  return WIDTHS.indexOf(WIDTHS.includes(kind) ? kind : "");
}

/** A critical health says more than a prediction or an alarm of the same part. A warning says less. */
function tellingRank({ finding, severity }: Finding): number {
  return (
    FINDING_NAMES.indexOf(finding === "health" && severity === "critical" ? "offline" : finding) -
    Number(finding === "health") / 2
  );
}

/** Where findings explain only each other, the first in this order is the cause. */
function byPrecedence(a: Finding, b: Finding): number {
  return (
    rankOf(b.severity) - rankOf(a.severity) ||
    widthOf(a) - widthOf(b) ||
    tellingRank(a) - tellingRank(b) ||
    compareNaturally(partKeyOf(a), partKeyOf(b))
  );
}

/** For each effect, a finding that explains it. Following those leads to a cause. */
function explanations(ordered: readonly Finding[]): Map<Finding, Finding> {
  const seeking = new Map<string, Group<Finding>>();
  for (const finding of ordered) for (const key of finding.explainedBy) addTo(seeking, key, finding);
  const explained = new Map<Finding, Finding>();
  for (const cause of ordered) {
    if (explained.has(cause)) continue;
    const reached = new Set([cause]);
    for (const from of reached)
      for (const key of from.explains)
        for (const effect of seeking.get(key) ?? [])
          if (rankOf(effect.severity) <= rankOf(from.severity)) reached.add(effect);
    for (const effect of reached) if (effect !== cause && !explained.has(effect)) explained.set(effect, cause);
  }
  return explained;
}

/** A finding, what explains it, and so on. The last is the cause. */
function chainFrom(finding: Finding, explained: ReadonlyMap<Finding, Finding>): Finding[] {
  const chain = [finding];
  for (let next = explained.get(finding); next; next = explained.get(next)) chain.push(next);
  return chain;
}

/** Of several findings that could explain an effect, one on a part that the effect itself names takes precedence. */
function preferNamedParts(ordered: readonly Finding[], explained: Map<Finding, Finding>): void {
  const offering = new Map<string, Group<Finding>>();
  for (const finding of ordered) for (const key of finding.explains.filter(isOwnKey)) addTo(offering, key, finding);
  for (const [effect, known] of explained) {
    if (partKeyOf(known) === partKeyOf(effect)) continue;
    const named = effect.explainedBy
      .flatMap((key) => offering.get(key) ?? [])
      .sort(byPrecedence)
      .find((one) => rankOf(one.severity) >= rankOf(effect.severity) && !chainFrom(one, explained).includes(effect));
    if (named) explained.set(effect, named);
  }
}

/**
 * One problem for all the findings of a part. The first leads, and the others add their words. Of a health, only the
 * reason that the BMC gives is added.
 */
function combined([lead, ...others]: Group<Finding>): Finding {
  // An open cover is what its chassis complains of, unless something else explains the chassis.
  const opened = lead.finding === "summary" ? others.find(({ finding }) => finding === "intrusion") : undefined;
  if (opened) return { ...opened, severity: lead.severity };
  const added = others.flatMap(({ finding, says }) => {
    if (finding !== "health" && finding !== "summary") return `It ${says}.`;
    const at = says.indexOf(BMC_SAYS);
    return at < 0 || lead.message.includes(says.slice(at)) ? [] : `${says.slice(at)}.`;
  });
  return { ...lead, message: [lead.message, ...added].join(" ") };
}

export function problemsOf(findings: readonly Finding[]): Problem[] {
  const ordered = findings.toSorted(byPrecedence);
  const explained = explanations(ordered);
  preferNamedParts(ordered, explained);
  const causeOf = (finding: Finding): Finding => chainFrom(finding, explained).at(-1) ?? finding;
  const isOwn = (finding: Finding): boolean => partKeyOf(causeOf(finding)) === partKeyOf(finding);
  const asCause = (group: Group<Finding>): Problem => ({ ...combined(group), causedBy: null });
  function asEffect(group: Group<Finding>): Problem {
    const { kind, name, resource } = causeOf(group[0]);
    const action = `Repair its cause, the ${nounOf(kind)} "${name}". Look again if it stays after that.`;
    return { ...combined(group), action, causedBy: resource };
  }
  const causes = ordered.filter((finding) => !explained.has(finding));
  const effects = ordered.filter((finding) => explained.has(finding));
  return [
    ...Array.from(groupBy([...causes, ...effects.filter(isOwn)], partKeyOf).values(), asCause),
    ...Array.from(
      groupBy(
        effects.filter((effect) => !isOwn(effect)),
        partKeyOf,
      ).values(),
      asEffect,
    ),
  ];
}
