/** One request to a server of Prometheus's HTTP discovery. */
import { request as httpRequest, type IncomingMessage } from "node:http";
import { request as httpsRequest, type RequestOptions } from "node:https";
import type { TargetUrl } from "../../config/target-urls.ts";
import { VERSION } from "../../config/version.ts";
import { codeOf, InputError, messageOf } from "../../input/errors.ts";
import { MAX_TEXT_FILE_BYTES, textOf, tooLarge } from "../../input/text.ts";
import { tlsOptions } from "../client-tls.ts";

const MAX_REDIRECTS = 3;
const REDIRECTS = [301, 302, 303, 307, 308];

const CURES: Readonly<Record<number, string>> = {
  401: " Check the authorization.",
  403: " Check the authorization, and what it may read.",
  404: " Check the url.",
};

function get(url: URL, { authorization, refreshMs, tls }: TargetUrl, signal: AbortSignal): Promise<IncomingMessage> {
  const options: RequestOptions = {
    headers: {
      accept: "application/json",
      "user-agent": `hw-exporter/${VERSION}`,
      "x-prometheus-refresh-interval-seconds": String(refreshMs / 1000),
      ...(authorization && { authorization: authorization.reveal() }),
    },
    agent: false,
    signal,
    ...tlsOptions(tls),
  };
  return new Promise((resolve, reject) => {
    (url.protocol === "https:" ? httpsRequest : httpRequest)(url, options, resolve).on("error", reject).end();
  });
}

async function bodyOf(source: string, response: IncomingMessage): Promise<string> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of response) {
    size += chunk.length;
    if (size > MAX_TEXT_FILE_BYTES) throw tooLarge(source, MAX_TEXT_FILE_BYTES);
    chunks.push(chunk);
  }
  return textOf(source, Buffer.concat(chunks));
}

/** No message repeats what the server said, which may hold the credential that it refused. */
async function follow(settings: TargetUrl, signal: AbortSignal): Promise<string> {
  const { source } = settings;
  let url = new URL(settings.url.reveal());
  for (let redirects = 0; ; redirects++) {
    const response = await get(url, settings, signal);
    const { statusCode: status = 0, headers } = response;
    if (status === 200) return bodyOf(source, response);
    response.destroy();
    if (!REDIRECTS.includes(status) || !headers.location)
      throw new InputError(`${source}: the server answered ${status}.${CURES[status] ?? ""}`);
    const next = new URL(headers.location, url);
    if (next.origin !== url.origin || redirects === MAX_REDIRECTS)
      throw new InputError(`${source}: the server redirects to another origin, or too often. Give the final URL.`);
    url = next;
  }
}

/** The text of the reply. Rejects with an InputError that names the cause. */
export async function fetchList(settings: TargetUrl, stop?: AbortSignal): Promise<string> {
  const interrupt = new AbortController();
  const abort = (): void => interrupt.abort();
  const timer = setTimeout(abort, settings.timeoutMs);
  stop?.addEventListener("abort", abort);
  try {
    return await follow(settings, interrupt.signal);
  } catch (error) {
    if (error instanceof InputError) throw error;
    if (interrupt.signal.aborted)
      throw new InputError(`${settings.source}: no whole reply came within ${settings.timeoutMs} ms. Raise timeout.`);
    const cure = /CERT|SIGNATURE/.test(codeOf(error)) ? "Check ca_file and server_name under its tls" : "Check the url";
    throw new InputError(`${settings.source}: cannot be read: ${messageOf(error) || codeOf(error)}. ${cure}.`);
  } finally {
    clearTimeout(timer);
    stop?.removeEventListener("abort", abort);
  }
}
