import type { IncomingHttpHeaders, IncomingMessage } from "node:http";
import { type RequestOptions, request } from "node:https";
import { buffer } from "node:stream/consumers";
import { onTestFinished } from "vitest";
import { type Simulator, type SimulatorOptions, startSimulator } from "../../src/simulator/bmc.ts";
import { loadMachine, type MachineName } from "../../src/simulator/machines.ts";
import { list, type Resource, text } from "../../src/snapshot/json.ts";

export const ROOT = "/redfish/v1";
export const SESSIONS = `${ROOT}/SessionService/Sessions`;

export interface Result {
  readonly status: number;
  readonly headers: IncomingHttpHeaders;
  readonly body: Buffer;
}

export async function start(options?: SimulatorOptions, machine: MachineName = "rack-classic"): Promise<Simulator> {
  const simulator = await startSimulator(loadMachine(machine), options);
  onTestFinished(() => simulator.close());
  return simulator;
}

/** Sends Basic credentials unless `auth` is overridden, and trusts only the simulator's certificate. */
export function open(
  bmc: Simulator,
  path: string,
  options: RequestOptions = {},
  body?: string,
): Promise<IncomingMessage> {
  const defaults = { host: "127.0.0.1", port: bmc.port, ca: bmc.certificate, auth: "monitor:simulated", agent: false };
  return new Promise((resolve, reject) =>
    request({ ...defaults, path, ...options }, resolve)
      .on("error", reject)
      .end(body),
  );
}

export async function call(bmc: Simulator, path: string, options?: RequestOptions, body?: string): Promise<Result> {
  const response = await open(bmc, path, options, body);
  return { status: response.statusCode ?? 0, headers: response.headers, body: await buffer(response) };
}

export async function status(bmc: Simulator, path: string, options?: RequestOptions): Promise<number> {
  return (await call(bmc, path, options)).status;
}

export async function read(bmc: Simulator, path: string): Promise<Resource> {
  return JSON.parse((await call(bmc, path)).body.toString());
}

export function login(bmc: Simulator, password = "simulated"): Promise<Result> {
  return call(
    bmc,
    SESSIONS,
    { method: "POST", auth: null },
    JSON.stringify({ UserName: "monitor", Password: password }),
  );
}

export function withSession({ headers }: Result): RequestOptions {
  return { auth: null, headers: { "x-auth-token": headers["x-auth-token"] } };
}

export function memberPaths(collection: Resource): string[] {
  return list(collection, "Members").map((member) => text(member, "@odata.id"));
}

/** A collection's pages, up to a limit. */
export async function pages(bmc: Simulator, path: string, limit = 10): Promise<Resource[]> {
  const found: Resource[] = [];
  for (let next = path; next !== "" && found.length < limit; next = text(found.at(-1), "Members@odata.nextLink")) {
    found.push(await read(bmc, next));
  }
  return found;
}
