/** Entries as OTLP logs over HTTP, in the JSON encoding. */
import { request as httpRequest, type IncomingMessage } from "node:http";
import { request as httpsRequest, type RequestOptions } from "node:https";
import type { OtlpSettings } from "../../config/forward.ts";
import { VERSION } from "../../config/version.ts";
import { codeOf, messageOf } from "../../input/errors.ts";
import { dig, number, text } from "../../snapshot/json.ts";
import { REDACTED } from "../../snapshot/redact.ts";
import { tlsOptions } from "../client-tls.ts";
import { fromStored, type StoredEntry } from "../history/timeline.ts";
import type { Destination, Outcome } from "./destination.ts";

/** The specification allows a retry after these statuses alone. */
const RETRYABLE = [429, 502, 503, 504];
const MAX_REPLY_BYTES = 64 * 1024;
const MAX_QUOTED_LENGTH = 300;
/** Shorter header values, such as a tenant's number, are no secrets and would match by chance. */
const MIN_SECRET_LENGTH = 4;

const SEVERITIES = {
  ok: { severityNumber: 9, severityText: "INFO" },
  warning: { severityNumber: 13, severityText: "WARN" },
  critical: { severityNumber: 17, severityText: "ERROR" },
};

const CURES: Readonly<Record<number, string>> = {
  401: "Check the credential in forward.otlp.headers_file.",
  403: "Check the credential in forward.otlp.headers_file.",
  404: "Check the path: Loki has /otlp/v1/logs, and the OpenTelemetry Collector has /v1/logs.",
};

interface Reply {
  readonly status: number;
  readonly retryAfter: string | undefined;
  readonly body: string;
}

/** The JSON encoding writes 64-bit integers as text. */
function attributes(fields: Readonly<Record<string, string | number>>): object[] {
  return Object.entries(fields).map(([key, value]) => ({
    key,
    value: typeof value === "number" ? { intValue: String(value) } : { stringValue: value },
  }));
}

function logRecord(stored: StoredEntry): object {
  const { time: _, message, ...fields } = fromStored(stored);
  const nanoseconds = String(BigInt(stored.time || 0) * 1_000_000n);
  return {
    timeUnixNano: nanoseconds,
    observedTimeUnixNano: nanoseconds,
    // The end of a critical problem is good news, and must not match a search for errors.
    ...SEVERITIES[fields.type === "problem_ended" ? "ok" : (fields.severity ?? "ok")],
    body: { stringValue: message },
    attributes: attributes(fields),
  };
}

function exportRequest(entries: readonly StoredEntry[]): object {
  return {
    resourceLogs: [
      {
        resource: { attributes: attributes({ "service.name": "hw-exporter" }) },
        scopeLogs: [{ scope: { name: "hw-exporter", version: VERSION }, logRecords: entries.map(logRecord) }],
      },
    ],
  };
}

/** `Retry-After` is a number of seconds or a date. */
function retryAfterMs(header: string | undefined, now: number): number | undefined {
  const ms = /^\d+$/.test(header ?? "") ? Number(header) * 1000 : Date.parse(header ?? "") - now;
  return ms > 0 ? ms : undefined;
}

/** The status has already told what became of the batch, so a body that is cut short is no failure. */
async function bodyOf(response: IncomingMessage): Promise<string> {
  let body = "";
  try {
    for await (const chunk of response.setEncoding("utf8")) {
      body += chunk;
      if (body.length > MAX_REPLY_BYTES) break;
    }
  } catch {}
  return body;
}

function parsed(body: string): unknown {
  try {
    return JSON.parse(body);
  } catch {
    return undefined;
  }
}

export class OtlpDestination implements Destination {
  readonly key: string;
  readonly #settings: OtlpSettings;
  readonly #url: URL;
  readonly #now: () => number;

  constructor(settings: OtlpSettings, now: () => number) {
    this.key = settings.digest;
    this.#settings = settings;
    this.#url = new URL(settings.url.reveal());
    this.#now = now;
  }

  #post(body: string, signal: AbortSignal): Promise<Reply> {
    const { headers, tls, timeoutMs } = this.#settings;
    const options: RequestOptions = {
      method: "POST",
      headers: {
        "user-agent": `hw-exporter/${VERSION}`,
        ...Object.fromEntries([...headers].map(([name, value]) => [name, value.reveal()])),
        "content-type": "application/json",
        "content-length": Buffer.byteLength(body),
      },
      // Batches are rare, and a kept connection that the receiver has closed would leave one in doubt.
      agent: false,
      signal,
      ...tlsOptions(tls),
    };
    let timer: NodeJS.Timeout | undefined;
    return new Promise<Reply>((resolve, reject) => {
      const request = (this.#url.protocol === "https:" ? httpsRequest : httpRequest)(this.#url, options, (response) => {
        request.off("error", reject).on("error", () => {});
        const {
          statusCode: status = 0,
          headers: { "retry-after": retryAfter },
        } = response;
        void bodyOf(response).then((body) => resolve({ status, retryAfter, body }));
      });
      timer = setTimeout(() => request.destroy(new Error(`no reply within ${timeoutMs} ms`)), timeoutMs);
      request.on("error", reject).end(body);
    }).finally(() => clearTimeout(timer));
  }

  /** A receiver may repeat the credential that it refuses. */
  #quote(said: string): string {
    const { password, searchParams } = this.#url;
    const basic = Buffer.from(decodeURIComponent(`${this.#url.username}:${password}`)).toString("base64");
    const values = [...this.#settings.headers.values()].map((value) => value.reveal().split(" ").at(-1) ?? "");
    const secrets = [...values, ...searchParams.values(), ...(password ? [decodeURIComponent(password), basic] : [])];
    return secrets
      .filter((secret) => secret.length >= MIN_SECRET_LENGTH)
      .reduce((rest, secret) => rest.replaceAll(secret, REDACTED), said)
      .replace(/[\s\p{Cc}]+/gu, " ")
      .trim()
      .slice(0, MAX_QUOTED_LENGTH);
  }

  #describe(what: string, said = "", cure = ""): string {
    const quote = this.#quote(said);
    return `${this.#url.origin}${this.#url.pathname} ${what}${quote && `: "${quote}"`}. ${cure}`.trimEnd();
  }

  #outcomeOf({ status, retryAfter, body }: Reply, count: number): Outcome {
    const json = parsed(body);
    if (status >= 200 && status < 300) {
      const partial = dig(json, "partialSuccess") ?? dig(json, "partial_success");
      const stated = number(partial, "rejectedLogRecords") ?? number(partial, "rejected_log_records") ?? 0;
      const rejected = Math.min(count, Math.max(0, Math.trunc(stated)));
      const said = text(partial, "errorMessage") || text(partial, "error_message");
      const problem = rejected > 0 || said ? this.#describe(`took ${count - rejected} of ${count}`, said) : undefined;
      return { result: "done", rejected, problem };
    }
    const cure = status < 400 ? "Redirects are not followed, so give the final URL." : CURES[status];
    const problem = this.#describe(`answered ${status}`, text(json, "message") || body, cure);
    if (RETRYABLE.includes(status)) return { result: "retry", problem, afterMs: retryAfterMs(retryAfter, this.#now()) };
    return status === 413 && count > 1
      ? { result: "too_large", problem }
      : { result: "done", rejected: count, problem };
  }

  async send(entries: readonly StoredEntry[], signal: AbortSignal): Promise<Outcome> {
    try {
      return this.#outcomeOf(await this.#post(JSON.stringify(exportRequest(entries)), signal), entries.length);
    } catch (error) {
      const cure = /CERT|SIGNATURE/.test(codeOf(error)) ? "Check ca_file and server_name under forward.otlp.tls." : "";
      return { result: "retry", problem: this.#describe("cannot be reached", messageOf(error) || codeOf(error), cure) };
    }
  }
}
