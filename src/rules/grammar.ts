/** A rule file as written, and its JSON Schema. docs/rules.md explains each word. */
import { LABEL_NAME, listOf, mapping, type Schema } from "../input/schema.ts";

const VALUE_TYPES = [
  "number",
  "health",
  "state",
  "bool",
  "enum",
  "info",
  "count",
  "duration",
  "timestamp",
  "clock_skew",
] as const;
export type ValueType = (typeof VALUE_TYPES)[number];
const CADENCES = ["always", "slow", "discovery"] as const;
export type Cadence = (typeof CADENCES)[number];
const MERGES = ["first", "max", "sum"] as const;
export type Merge = (typeof MERGES)[number];

type TextLists = Readonly<Record<string, readonly string[]>>;

/** Words that a rule hands down to its properties, and a property to its series. */
export interface Shared {
  readonly When?: TextLists;
  readonly Unless?: TextLists;
  readonly Labels?: TextLists;
  readonly Of?: readonly string[];
  readonly Refresh?: Cadence;
  readonly Priority?: number;
}

export interface SeriesSpec extends Shared {
  readonly Pointer?: readonly string[];
  readonly Values?: Readonly<Record<string, number>>;
  readonly Scale?: number;
  readonly Offset?: number;
  readonly Min?: number;
  readonly Max?: number;
  readonly Ignore?: readonly string[];
}

export interface PropertySpec extends SeriesSpec {
  readonly Name: string;
  readonly Help?: string;
  readonly Type: ValueType;
  readonly Counter?: boolean;
  readonly Merge?: Merge;
  readonly Series?: readonly SeriesSpec[];
}

export interface RuleSpec extends Shared {
  readonly Path?: readonly string[];
  readonly Resource?: readonly string[];
  readonly Kind?: readonly string[];
  readonly Each?: readonly string[];
  readonly Part?: string;
  readonly PartName?: readonly string[];
  readonly Properties: readonly PropertySpec[];
}

export interface RuleFileSpec {
  readonly Description?: string;
  readonly Select?: { readonly Vendor?: string; readonly Model?: string };
  readonly Traverse: { readonly Root: string; readonly Excludes?: readonly string[] };
  readonly Metrics?: readonly RuleSpec[];
}

const TEXT: Schema = { type: "string" };
const PATH: Schema = { type: "string", pattern: "^/", title: "a path that starts with /, such as /redfish/v1" };
const POINTER: Schema = {
  type: "string",
  pattern: "^(/([^~]|~[01])*)$",
  title: "a JSON Pointer that starts with /, such as /Status/Health",
};
const KIND: Schema = {
  type: "string",
  pattern: "^[a-z][a-z0-9_]*$",
  title: "a word in lower case, such as power_supply",
};

function numeric(description: string): Schema {
  return { type: "number", description };
}

function conditions(description: string): Schema {
  const propertyNames = {
    type: "string",
    pattern: "^(/.*|\\{(type|unit)\\})$",
    title: 'a pointer that starts with /, or "{type}" or "{unit}"',
  };
  return { type: "object", description, propertyNames, additionalProperties: listOf(TEXT) };
}

const SHARED: Record<string, Schema> = {
  When: conditions("Applies only if each pointer has one of its values."),
  Unless: conditions("Does not apply if each pointer has one of its values."),
  Labels: {
    type: "object",
    description: "Labels, each a fixed text or pointers to try in turn.",
    propertyNames: LABEL_NAME,
    additionalProperties: listOf(TEXT),
  },
  Of: listOf(KIND, "Applies only to parts of these kinds."),
  Refresh: { enum: CADENCES, description: "How often the document is read." },
  Priority: numeric("Of two sources for one series, the higher wins."),
};

const SERIES: Record<string, Schema> = {
  ...SHARED,
  Pointer: listOf(POINTER, "Where the value is. Of several pointers, the first with a value counts."),
  Values: { type: "object", description: "The number for each word.", additionalProperties: { type: "number" } },
  Scale: numeric("Multiplies the value."),
  Offset: numeric("Is added before Scale."),
  Min: numeric("A lower value is a fault."),
  Max: numeric("A higher value is a fault."),
  Ignore: listOf(TEXT, "Values that mean: there is none."),
};

const PROPERTY: Schema = mapping(
  {
    Name: {
      type: "string",
      pattern: "^([a-zA-Z0-9_:]|\\{kind\\})+$",
      title: "a metric name of letters, digits and _",
      description: "Exported with hw_ in front.",
    },
    Help: TEXT,
    Type: { enum: VALUE_TYPES },
    Counter: { type: "boolean", description: "Exports a counter. The name must end in _total." },
    Merge: { enum: MERGES, description: "What several values for one series come to." },
    Series: listOf(mapping(SERIES), "Several series of one metric."),
    ...SERIES,
  },
  ["Name", "Type"],
);

const RULE: Schema = mapping(
  {
    Path: listOf(PATH, "Documents by path. {x} matches one element, and becomes a label."),
    Resource: listOf(TEXT, "Documents by the last word of their @odata.type."),
    Kind: listOf(KIND, "Every description of a part of these kinds."),
    Each: listOf(POINTER, "Objects inside the document. * matches each element of an array."),
    Part: { ...KIND, description: "The kind of part that each match is, or: owner." },
    PartName: listOf(TEXT, "The part's name label: a fixed text, or pointers to try in turn."),
    ...SHARED,
    Properties: listOf(PROPERTY),
  },
  ["Properties"],
);

export const RULE_FILE_SCHEMA: Schema = {
  title: "hw-exporter rule file",
  ...mapping(
    {
      Description: TEXT,
      Select: {
        ...mapping({ Vendor: TEXT, Model: TEXT }),
        description: "Regular expressions for the machines that this file is for.",
      },
      Traverse: mapping({ Root: PATH, Excludes: listOf(TEXT, "Regular expressions, matched anywhere in a path.") }, [
        "Root",
      ]),
      Metrics: listOf(RULE),
    },
    ["Traverse"],
  ),
};
