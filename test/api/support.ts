/** A client that holds every reply against the OpenAPI document. */
import { Ajv2020 } from "ajv/dist/2020.js";
import { expect } from "vitest";
import { OPENAPI, PATHS } from "../../src/server/api/openapi.ts";
import { daemonOn, eventually } from "../support/daemon.ts";

const ajv = new Ajv2020({ strict: false, validateFormats: false });
const validators = new Map();

function expectDocumented(method, url, { status, type, body }) {
  const path = url.split("?")[0].replace(/(?<=\/collect\/)[^/]+/, "{id}");
  const response = PATHS[path][method.toLowerCase()].responses[status];
  expect(response, `${method} ${path} answered ${status}`).toBeDefined();
  if (status === 204) return;
  const { schema } = response.content[type];
  if (type !== "application/json") return;
  const key = JSON.stringify(schema);
  if (!validators.has(key)) validators.set(key, ajv.compile({ ...schema, components: OPENAPI.components }));
  validators.get(key)(body);
  expect(validators.get(key).errors).toBeNull();
}

export async function apiOn(...settings) {
  const daemon = await daemonOn(...settings);
  async function call(method, path, content) {
    const isPlain = content?.constructor === Object;
    const reply = await daemon.admin(`/api${path}`, { method, body: isPlain ? JSON.stringify(content) : content });
    const type = reply.headers.get("content-type")?.split(";")[0];
    const body = type === "application/json" ? await reply.json() : Buffer.from(await reply.arrayBuffer());
    const result = { status: reply.status, headers: reply.headers, type, body };
    expectDocumented(method, `/api${path}`, result);
    return result;
  }
  const get = async (path) => (await call("GET", path)).body;
  const jobWhen = (id, status) =>
    eventually(async () => {
      const job = await get(`/collect/${id}`);
      expect(job.status).toBe(status);
      return job;
    });
  return { ...daemon, call, get, jobWhen, post: (path, content) => call("POST", path, content) };
}

export const refused = (status, words) => ({ status, body: { error: expect.stringContaining(words) } });
