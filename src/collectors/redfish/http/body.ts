/** From a reply's bytes to a document, repairing what is safe to repair. */
import { gunzipSync } from "node:zlib";
import { codeOf } from "../../../input/errors.ts";
import { decodeText, MIB } from "../../../input/text.ts";
import { isResource, type Resource, typeOf } from "../../../snapshot/json.ts";
import { hasContent } from "../../../snapshot/links.ts";
import { MAX_MACHINE_VALUES } from "../../../snapshot/size.ts";
import { CollectError } from "../../errors.ts";
import { redactingReviver } from "./redact-credentials.ts";

export const MAX_REPLY_BYTES = 16 * MIB;

export function replyTooLarge(): CollectError {
  return new CollectError("too_large", `the reply is larger than the limit of ${MAX_REPLY_BYTES / MIB} MiB`);
}

/** Some BMCs compress without being asked, or without saying so. */
function unpacked(body: Buffer): Buffer {
  if (body[0] !== 0x1f || body[1] !== 0x8b) return body;
  try {
    return gunzipSync(body, { maxOutputLength: MAX_REPLY_BYTES });
  } catch (error) {
    throw codeOf(error) === "ERR_BUFFER_TOO_LARGE"
      ? replyTooLarge()
      : new CollectError("bad_reply", "the reply's gzip data is damaged");
  }
}

/** Parsing millions of small values takes seconds and gigabytes, so they are counted first. */
function checkValueCount(json: string): void {
  if (json.length <= MAX_MACHINE_VALUES) return;
  const mark = /[,[{]/g;
  for (let count = 1; mark.test(json); count++) {
    if (count > MAX_MACHINE_VALUES)
      throw new CollectError("too_large", `the reply holds more than the limit of ${MAX_MACHINE_VALUES} values`);
  }
}

function tryParse(json: string, secrets: readonly string[]): unknown {
  try {
    return JSON.parse(json, redactingReviver(json, secrets));
  } catch {
    return undefined;
  }
}

/** iLO 6 leaves control characters raw in strings, and Supermicro puts a comma after a list's last item. */
function repaired(json: string): string {
  let isInString = false;
  // A space is harmless inside a string and outside.
  return json.replace(/\p{Cc}/gu, " ").replace(/\\.|"|,(?= *[\]}])/g, (found) => {
    if (found === '"') isInString = !isInString;
    return found === "," && !isInString ? "" : found;
  });
}

export function parseBody({
  body,
  secrets = [],
}: {
  readonly body: Buffer;
  readonly secrets?: readonly string[];
}): Resource {
  const json = decodeText(unpacked(body));
  checkValueCount(json);
  const value = tryParse(json, secrets) ?? tryParse(repaired(json), secrets);
  if (isResource(value)) return value;
  throw new CollectError(
    "bad_reply",
    json.trimStart().startsWith("<") ? "the reply is a web page, not JSON" : "the reply is not a JSON object",
  );
}

/** Whether the body of a failed request is a resource with content of its own, beside any error. */
export function holdsDocument(reply: { readonly body: Buffer }): boolean {
  try {
    const { error: _, ...rest } = parseBody(reply);
    return "@odata.id" in rest && !/Message|Error/.test(typeOf(rest)) && hasContent(rest);
  } catch {
    return false;
  }
}
