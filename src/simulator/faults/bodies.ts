import { gzipSync } from "node:zlib";
import type { Resource } from "../../snapshot/json.ts";
import { bodyBytes, failure } from "../reply.ts";
import type { Fault, Outcome, Reply } from "../types.ts";

const BYTE_ORDER_MARK = Buffer.from([0xef, 0xbb, 0xbf]);
const CONTROL_TEXT = "first\u0001line\nsecond\tline";
const ESCAPED_CONTROL_TEXT = JSON.stringify(CONTROL_TEXT).slice(1, -1);

// The damage is in properties that no metric uses, so a client that repairs it gives the usual series.
export const BODY_FAULTS = {
  "html-page": {
    description: "Answers for Processors with a web page and status 200.",
    paths: /\/Processors$/,
    request: (): Outcome => ({
      headers: { "content-type": "text/html" },
      body: "<!DOCTYPE html><html><body><h1>Please sign in</h1></body></html>",
    }),
  },
  "error-with-200": {
    description: "Answers for Managers with an error object and status 200.",
    paths: /\/Managers$/,
    request: (): Outcome => failure(200, "InternalError", "The resource could not be read."),
  },
  "control-characters": {
    description: "Leaves control characters unescaped in each Description, as iLO 6 does in some strings.",
    document: (document): Resource => ({ ...document, Description: CONTROL_TEXT }),
    reply: (reply): Reply => ({ ...reply, body: String(reply.body).replaceAll(ESCAPED_CONTROL_TEXT, CONTROL_TEXT) }),
  },
  "trailing-commas": {
    description: "Puts a comma after the last object of each list, as Supermicro does in some.",
    reply: (reply): Reply => ({ ...reply, body: String(reply.body).replaceAll("}]", "},]") }),
  },
  "document-with-500": {
    description: "Sends each system's document under status 500, with an error added, as OpenBMC does.",
    paths: /\/Systems\/[^/]+$/,
    document: (document): Resource => ({ ...document, error: { code: "Base.1.8.InternalError" } }),
    reply: (reply): Reply => ({ ...reply, status: 500 }),
  },
  latin1: {
    description: "Encodes bodies as Latin-1, with an accented Comment in each document.",
    document: (document): Resource => ({ ...document, Comment: "Température en °C" }),
    reply: (reply): Reply => ({ ...reply, body: Buffer.from(String(reply.body), "latin1") }),
  },
  bom: {
    description: "Starts bodies with a byte-order mark.",
    reply: (reply): Reply => ({ ...reply, body: Buffer.concat([BYTE_ORDER_MARK, bodyBytes(reply)]) }),
  },
  gzip: {
    description: "Compresses bodies, whatever Accept-Encoding says.",
    reply: (reply): Reply => ({
      ...reply,
      headers: { ...reply.headers, "content-encoding": "gzip" },
      body: gzipSync(bodyBytes(reply)),
    }),
  },
} satisfies Record<string, Fault>;
