/** Checks a YAML file against a JSON Schema, and words the first mistake for the person who made it. */
import { Ajv, type ErrorObject, type SchemaObject, type ValidateFunction } from "ajv";
import { closest, distance } from "fastest-levenshtein";
import pointer from "json-pointer";
import { InputError } from "./errors.ts";
import type { YamlFile } from "./yaml.ts";

export type Schema = SchemaObject;

type Checked = Omit<YamlFile, "lineOf">;

// Coercion turns the file's text into numbers and booleans, and a lone value into a list of one.
const ajv = new Ajv({ coerceTypes: "array", verbose: true, strict: false });

const TYPE_WORDS: Readonly<Record<string, string>> = {
  object: "a mapping of keys to values",
  array: "a list",
  string: "text. Put it in quotes if it starts with { or [",
  integer: "a whole number",
  number: "a number",
  boolean: "true or false",
  "string,number": "a single value",
};

export function suggest(word: string, known: readonly string[]): string {
  const near = known.find((name) => name.toLowerCase() === word.toLowerCase()) ?? closest(word.slice(0, 64), known);
  const isNear = near !== undefined && distance(near.toLowerCase(), word.slice(0, 64).toLowerCase()) <= 2;
  return isNear ? `Did you mean "${near}"?` : `Use one of: ${known.join(", ")}.`;
}

/** Values are never quoted, but for a choice among fixed words: any other may be a secret. */
function explain(file: Checked, error: ErrorObject): InputError {
  const place = pointer.parse(error.instancePath);
  const { params, parentSchema } = error;
  if (error.propertyName !== undefined) place.push(error.propertyName);
  switch (error.keyword) {
    case "additionalProperties": {
      const key = String(params.additionalProperty);
      const cure = suggest(key, Object.keys(parentSchema?.properties ?? {}));
      // `{password:x}` and `{password: a,b}` make a key of a secret.
      if (parentSchema?.writeOnly && !cure.startsWith("Did")) {
        return file.errorAt(
          place,
          `unknown key. ${cure} Put a space after each colon, and quote values that hold a comma.`,
        );
      }
      return file.errorAt([...place, key], `unknown key. ${cure}`);
    }
    case "required":
      return file.errorAt(place, `"${params.missingProperty}" is missing. Add it.`);
    case "enum":
      // No number is a misspelling of another.
      if (typeof params.allowedValues[0] === "number")
        return file.errorAt(place, `must be one of: ${params.allowedValues.join(", ")}.`);
      return file.errorAt(
        place,
        `"${String(error.data)}" is not known. ${suggest(String(error.data), params.allowedValues)}`,
      );
    case "type":
      return file.errorAt(place, `must be ${TYPE_WORDS[String(params.type)] ?? params.type}.`);
    case "pattern":
      return file.errorAt(place, `must be ${parentSchema?.title ?? `like ${params.pattern}`}.`);
    case "minLength":
    case "minItems":
      return file.errorAt(place, params.limit === 1 ? "is empty. Fill it in, or remove it." : `${error.message}.`);
    case "minimum":
      return file.errorAt(place, `must be ${params.limit} or more.`);
    case "maximum":
      return file.errorAt(place, `must be ${params.limit} or less.`);
    default:
      return file.errorAt(place, `${error.message}.`);
  }
}

/** What Ajv's coercion does not get right by itself. */
function prepared(value: unknown, schema: Schema | undefined): unknown {
  // Ansible and Prometheus take these words too. Only the schema tells them from a name.
  if (schema?.type === "boolean" && typeof value === "string")
    return /^(true|yes|on)$/i.test(value) || (/^(false|no|off)$/i.test(value) ? false : value);
  if (!schema || typeof value !== "object" || value === null) return value;
  // Ajv unwraps a list of one too, but may then turn text into a number.
  if (Array.isArray(value) && value.length === 1 && Array.isArray(schema.type)) return prepared(value[0], schema);
  if (Array.isArray(value)) return value.map((item) => prepared(item, schema.items));
  const { properties = {}, additionalProperties } = schema;
  const schemaOf = (key: string): Schema | undefined =>
    Object.hasOwn(properties, key) ? properties[key] : additionalProperties;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, prepared(item, schemaOf(key))]));
}

/** The schema is compiled at its first use, so that a command pays only for the files it reads. */
export function checker<T>(schema: Schema): (file: Checked) => T {
  let validate: ValidateFunction<T> | undefined;
  return (file: Checked): T => {
    if (file.value === undefined) throw new InputError(`${file.name}: the file is empty.`);
    validate ??= ajv.compile<T>(schema);
    const value = prepared(file.value, schema);
    if (validate(value)) return value;
    const [first] = validate.errors ?? [];
    throw first ? explain(file, first) : new InputError(`${file.name}: not valid.`);
  };
}

export function mapping(properties: Readonly<Record<string, Schema>>, required: readonly string[] = []): Schema {
  return { type: "object", additionalProperties: false, properties, ...(required.length > 0 && { required }) };
}

export function listOf(items: Schema, description?: string): Schema {
  return { type: "array", items, ...(description && { description }) };
}

export const LABEL_NAME: Schema = {
  type: "string",
  pattern: "^(?!__)[a-zA-Z_][a-zA-Z0-9_]*$",
  title: "a label name: letters, digits and _, starting with neither a digit nor __",
};
