// Every pointer of the built-in rules, with the places in the standard that it is applied to.
import { arraySource, documentSource } from "../../dist/machine/identity/kinds.js";

/** A processor's and a sensor's kind depend on what they hold. */
const VARIANTS = [
  {},
  { ProcessorType: "GPU" },
  { ProcessorType: "Core" },
  ...["Cel", "V", "RPM"].map((ReadingUnits) => ({ ReadingUnits })),
];

const general = (pointer) => pointer.replace(/\/(\d+|\{\w+\})(?=\/|$)/g, "/*");

/** The objects that describe a part: { type, start, kind, name }. `name` is what a rule's "{type}" gives. */
function partsIn({ type, uris, properties }) {
  const kinds = uris.flatMap((uri) => VARIANTS.flatMap((variant) => documentSource(uri, type, variant)?.kind ?? []));
  const holders = properties
    .filter(({ name }) => name === "Status")
    .map(({ pointer }) => pointer.slice(0, -"/Status".length));
  const arrays = properties
    .filter(({ pointer, name }) => pointer === `/${name}/*` && arraySource(type, name))
    .map(({ pointer }) => pointer);
  return [
    ...[...new Set(kinds)].map((kind) => ({ type, start: "", kind, name: type })),
    ...[...new Set([...holders, ...arrays])].flatMap((start) => {
      if (start === "" && kinds.length > 0) return [];
      const name = start.split("/").findLast((step) => step !== "*") || type;
      return { type, start, kind: (start === `/${name}/*` && arraySource(type, name)?.kind) || "component", name };
    }),
  ];
}

const stepsOf = (path) => path.split("/").map((step) => (/^(\*|\{.*\})$/.test(step) ? "*" : step));

function isAt(path, uri) {
  const [ours, theirs] = [stepsOf(path), stepsOf(uri)];
  return ours.length === theirs.length && ours.every((step, at) => step === theirs[at] || theirs[at] === "*");
}

function scopesOf({ spec }, types, parts) {
  const documents = types.filter(
    ({ type, uris }) => spec.Resource?.includes(type) || spec.Path?.some((path) => uris.some((uri) => isAt(path, uri))),
  );
  const names = spec.When?.["{type}"];
  return [
    ...documents.map(({ type }) => ({ type, start: "" })),
    ...parts.filter(({ kind, name }) => spec.Kind?.includes(kind) && (!names || names.includes(name))),
  ];
}

function partsDeclaredBy(rule, types) {
  const { Part: kind, Each = [""] } = rule.spec;
  if (!kind) return [];
  return scopesOf(rule, types, []).flatMap(({ type }) =>
    Each.map((each) => ({ type, start: general(each), kind, name: type })),
  );
}

/** Each as [pointer, whether a series comes of its value]. */
function pointersIn({ spec }) {
  const properties = (spec.Properties ?? []).flatMap((property) => [
    property,
    ...(property.Series ?? []).map((series) => ({ Type: property.Type, ...series })),
  ]);
  const facts = spec.Facts ?? [];
  const conditions = ({ When, Unless }) => Object.keys({ ...When, ...Unless });
  const texts = [
    ...facts.flatMap(({ From }) => From),
    ...(spec.PartName ?? []),
    ...[spec, ...properties].flatMap(({ Labels }) => Object.values(Labels ?? {}).flat()),
  ];
  const values = properties.flatMap((one) => [
    ...(one.Pointer ?? []),
    ...(one.Type === "count" ? Object.keys(one.When ?? {}) : []),
  ]);
  const others = [
    ...[spec, ...properties, ...facts].flatMap(conditions),
    ...texts.flatMap((text) =>
      text.startsWith("/") ? text : Array.from(text.matchAll(/\{(\/.*?)\}/g), ([, pointer]) => pointer),
    ),
  ];
  return [...values.map((pointer) => [pointer, true]), ...others.map((pointer) => [pointer, false])].filter(
    ([pointer]) => pointer.startsWith("/"),
  );
}

/** { file, pointer, isValue, places }: `places` are each a type and a pointer from the root of its document. */
export function rulePointers(files, types) {
  const declared = files.flatMap(({ rules }) => rules).flatMap((rule) => partsDeclaredBy(rule, types));
  const parts = [...types.flatMap(partsIn), ...declared];
  return files.flatMap(({ name, rules }) =>
    rules.flatMap((rule) => {
      const scopes = scopesOf(rule, types, parts);
      const { Each } = rule.spec;
      const placesOf = (tails) =>
        scopes.flatMap(({ type, start }) => tails.map((tail) => ({ type, start, pointer: start + general(tail) })));
      return [
        ...(Each ?? []).map((each) => ({ file: name, pointer: each, isValue: false, places: placesOf([each]) })),
        ...pointersIn(rule).map(([pointer, isValue]) => ({
          file: name,
          pointer: Each?.length === 1 ? Each[0] + pointer : pointer,
          isValue,
          places: placesOf((Each ?? [""]).map((each) => each + pointer)),
        })),
      ];
    }),
  );
}
