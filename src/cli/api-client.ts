/** Calls the admin API of a running exporter. */
import type { Command } from "commander";
import { Agent, request } from "undici";
import { ADMIN_TOKEN_VARIABLE } from "../config/flags.ts";
import { Sources } from "../config/sources.ts";
import { codeOf, InputError, messageOf } from "../input/errors.ts";
import { text } from "../snapshot/json.ts";
import { printable } from "./terminal.ts";
import { asUsage, filled } from "./usage.ts";

export interface ApiOptions {
  readonly url?: string;
  readonly tokenFile?: string;
  readonly caFile?: string;
  readonly insecure?: boolean;
}

/** `route` follows /api/. A parameter that is undefined is left out. Gives the reply's JSON. */
export type ApiCall = (
  method: "GET" | "POST" | "DELETE",
  route: string,
  parameters: Readonly<Record<string, string | readonly string[] | undefined>>,
) => Promise<unknown>;

const DEFAULT_URL = "http://localhost:9105";
const TIMEOUT_MS = 60_000;

export function addApiOptions(command: Command): Command {
  return command
    .option("--url <url>", `a running exporter (default: ${DEFAULT_URL})`, filled)
    .option("--token-file <file>", `a file that holds its admin token; or set ${ADMIN_TOKEN_VARIABLE}`, filled)
    .option("--ca-file <file>", "a PEM file with the issuers to trust", filled)
    .option("--insecure", "accept any certificate");
}

function baseOf(typed: string): string {
  const whole = typed.includes("://") ? typed : `http://${typed}`;
  if (!/^https?:/i.test(whole) || !URL.canParse(whole)) throw new InputError(`--url must be like ${DEFAULT_URL}.`);
  const { origin, pathname } = new URL(whole);
  return origin + pathname.replace(/(\/api|\/metrics)?\/?$/, "");
}

function tokenFrom(sources: Sources, file: string | undefined): string {
  const token = sources.secret(file ? { token_file: file } : { token: process.env[ADMIN_TOKEN_VARIABLE] }, "token", "");
  if (!token) throw new InputError(`there is no token. Set ${ADMIN_TOKEN_VARIABLE}, or give --token-file.`);
  return token.reveal();
}

export function apiClient({ url = DEFAULT_URL, tokenFile, caFile, insecure }: ApiOptions): ApiCall {
  const sources = new Sources({});
  const base = asUsage(() => baseOf(url));
  const headers = { authorization: `Bearer ${asUsage(() => tokenFrom(sources, tokenFile))}` };
  const ca = caFile && asUsage(() => sources.certificates(caFile, ""));
  const dispatcher = new Agent({ connect: { ca, rejectUnauthorized: !insecure }, pipelining: 0 });
  const call: ApiCall = async (method, route, parameters) => {
    const query = Object.fromEntries(Object.entries(parameters).filter(([, value]) => value !== undefined));
    const signal = AbortSignal.timeout(TIMEOUT_MS);
    const { statusCode, body } = await request(`${base}/api/${route}`, {
      method,
      headers,
      query,
      dispatcher,
      signal,
    }).catch((error: unknown) => {
      const cure = /CERT|SIGNATURE/.test(codeOf(error)) ? "Give --ca-file or --insecure" : "Check --url";
      throw new InputError(`${base} cannot be reached: ${messageOf(error) || codeOf(error)}. ${cure}.`);
    });
    const json: unknown = await body.json().catch(() => undefined);
    if (statusCode === 204 || (statusCode < 300 && json !== undefined)) return json;
    const said = printable(text(json, "error")) || "This is not the reply of an exporter's API. Check --url.";
    throw new InputError(`${base} answered ${statusCode}. ${said}`);
  };
  return call;
}
