// The DMTF's JSON schemas, as a list of resource types with every property that each can hold.
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";

/** `path` is a folder of schema files, or one JSON object of { file name: schema }, which may be gzipped. */
function readFiles(path) {
  if (statSync(path).isDirectory()) {
    const names = readdirSync(path).filter((name) => name.endsWith(".json"));
    return Object.fromEntries(names.map((name) => [name, JSON.parse(readFileSync(join(path, name), "utf8"))]));
  }
  const bytes = readFileSync(path);
  return JSON.parse(path.endsWith(".gz") ? gunzipSync(bytes) : bytes);
}

/** Each schema's definitions in their newest version, and the paths of its resources. */
function newestOf(files) {
  const schemas = new Map();
  const versionOf = (file) => file.replace(/^[^.]+\.|json$/g, "");
  for (const file of Object.keys(files).sort((a, b) =>
    versionOf(a).localeCompare(versionOf(b), "en", { numeric: true }),
  )) {
    const [name] = file.split(".");
    const { definitions = {} } = files[file];
    const known = schemas.get(name);
    schemas.set(name, {
      definitions: { ...known?.definitions, ...definitions },
      uris: known?.uris ?? definitions[name]?.uris,
    });
  }
  return schemas;
}

export function readSchemas(path) {
  const schemas = newestOf(readFiles(path));

  /** Follows references and unwraps nullable values. A reference to another resource is a link, and ends there. */
  function resolve(schema, node) {
    const inner = node.anyOf?.findLast(({ type }) => type !== "null") ?? node;
    if (!inner.$ref) return { schema, node: inner };
    const [file, name] = inner.$ref.split("#/definitions/");
    const target = file ? file.split("/").pop().split(".")[0] : schema;
    const definition = schemas.get(target)?.definitions[name];
    const isLink = !definition || (name === target && schemas.get(target).uris) || name === "idRef";
    return isLink ? { schema, node: { isLink: true } } : resolve(target, definition);
  }

  function* propertiesOf(schema, object, start, above) {
    for (const [name, property] of Object.entries(object.properties ?? {})) {
      if (name === "Actions" || name === "Oem") continue;
      const pointer = `${start}/${name}${property.items ? "/*" : ""}`;
      const { schema: owner, node } = resolve(schema, property.items ?? property);
      // Links names other resources, even where its schema spells out a member of their arrays.
      const isLink = node.isLink || (start.endsWith("/Links") && node.properties !== undefined);
      const isObject = !isLink && node.properties !== undefined && !above.includes(node);
      yield { pointer, name, isLink, isObject, description: property.description ?? "", words: node.enum ?? [] };
      if (isObject) yield* propertiesOf(owner, node, pointer, [...above, node]);
    }
  }

  const types = [...schemas].flatMap(([type, { definitions, uris }]) => {
    const root = definitions[type];
    return uris && root?.properties ? { type, uris, properties: [...propertiesOf(type, root, "", [root])] } : [];
  });
  const units = Object.entries(schemas.get("Sensor")?.definitions.ReadingType?.enumLongDescriptions ?? {}).map(
    ([readingType, text]) => ({
      readingType,
      units: Array.from(
        text
          .split("`ReadingUnits`")[1]
          .split(/\.\s/)[0]
          .matchAll(/`(.+?)`/g),
        ([, unit]) => unit,
      ),
    }),
  );
  if (types.length === 0 || units.length === 0) throw new Error(`${path} does not hold the Redfish schemas.`);
  return { types, units };
}
