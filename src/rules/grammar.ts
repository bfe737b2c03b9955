/** A rule file as written, and its JSON Schema. docs/rules.md explains each word. */
import { LABEL_NAME, listOf, mapping, type Schema } from "../input/schema.ts";
import { type FactName, LINK_FACTS, TEXT_FACTS } from "./fact-names.ts";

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
  readonly Floor?: number;
  readonly Ignore?: readonly string[];
}

export interface PropertySpec extends SeriesSpec {
  readonly Name: string;
  readonly Help?: string;
  readonly Type: ValueType;
  readonly Counter?: boolean;
  readonly Export?: boolean;
  readonly Merge?: Merge;
  readonly Series?: readonly SeriesSpec[];
}

export interface FactSpec extends Pick<Shared, "When" | "Unless" | "Priority"> {
  readonly Name: FactName;
  readonly From: readonly string[];
  readonly Match?: string;
  readonly Except?: string;
  readonly Format?: string;
}

export interface RuleSpec extends Shared {
  readonly Path?: readonly string[];
  readonly Resource?: readonly string[];
  readonly Kind?: readonly string[];
  readonly Each?: readonly string[];
  readonly Part?: string;
  readonly For?: string;
  readonly PartName?: readonly string[];
  readonly Rank?: number;
  readonly Repeats?: boolean;
  readonly Properties?: readonly PropertySpec[];
  readonly Facts?: readonly FactSpec[];
}

export interface RuleFileSpec {
  readonly Description?: string;
  readonly Select?: { readonly Vendor?: string; readonly Model?: string; readonly Oem?: readonly string[] };
  readonly GenericWords?: readonly string[];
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
  Floor: numeric("A lower sample, after Offset and Scale, is raised to this."),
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
    Export: { type: "boolean", description: "With false, the value is for the inventory and the diagnosis alone." },
    Merge: { enum: MERGES, description: "What several values for one series come to." },
    Series: listOf(mapping(SERIES), "Several series of one metric."),
    ...SERIES,
  },
  ["Name", "Type"],
);

const FACT: Schema = mapping(
  {
    Name: { enum: [...Object.keys(TEXT_FACTS), ...Object.keys(LINK_FACTS)] },
    From: listOf(TEXT, "Pointers, or texts with {/pointer}, {id} and {path} in them. The first with a value counts."),
    Match: { ...TEXT, description: "A regular expression that the value must match." },
    Except: { ...TEXT, description: "A regular expression that the value must not match." },
    Format: { ...TEXT, description: "The fact's text, with $0 for the match and $1 to $9 for its groups." },
    When: SHARED.When as Schema,
    Unless: SHARED.Unless as Schema,
    Priority: numeric("Of two sources for one fact, the higher wins."),
  },
  ["Name", "From"],
);

const RULE: Schema = mapping({
  Path: listOf(PATH, "Documents by path. {x} matches one element, and becomes a label."),
  Resource: listOf(TEXT, "Documents by the last word of their @odata.type."),
  Kind: listOf(KIND, "Every description of a part of these kinds."),
  Each: listOf(POINTER, "Objects inside the document. * matches each element of an array."),
  Part: { ...KIND, description: "The kind of part that each match is, or: owner, none." },
  For: {
    ...POINTER,
    description: "A link to the one part that the series and facts belong to, in place of the match.",
  },
  PartName: listOf(TEXT, "The part's name label: a fixed text, or pointers to try in turn."),
  Rank: numeric("Among the views of one part, the lowest rank gives its resource label. The default is 5."),
  Repeats: { type: "boolean", description: "Beside a better view, this one is read only on every tenth refresh." },
  ...SHARED,
  Properties: listOf(PROPERTY),
  Facts: listOf(FACT, "What the inventory and the diagnosis know of the part, beside its series."),
});

export const RULE_FILE_SCHEMA: Schema = {
  title: "hw-exporter rule file",
  ...mapping(
    {
      Description: TEXT,
      Select: {
        ...mapping({
          Vendor: TEXT,
          Model: TEXT,
          Oem: listOf(
            TEXT,
            "Also for any document with an Oem section of one of these names, or a type that starts with one.",
          ),
        }),
        description: "Regular expressions for the machines that this file is for.",
      },
      GenericWords: listOf(TEXT, "Words that tell no part from another. A name made only of such words is not used."),
      Traverse: mapping({ Root: PATH, Excludes: listOf(TEXT, "Regular expressions, matched anywhere in a path.") }, [
        "Root",
      ]),
      Metrics: listOf(RULE),
    },
    ["Traverse"],
  ),
};
