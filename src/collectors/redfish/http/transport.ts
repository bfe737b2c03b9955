/** HTTP to one BMC: kept connections, a deadline and a size limit on each request, and redirects within its origin. */
import { Client, type Dispatcher } from "undici";
import { encodePath, localUrl } from "../../../snapshot/paths.ts";
import type { CollectorSettings } from "../../collector.ts";
import { CollectError, canceled } from "../../errors.ts";
import { MAX_REPLY_BYTES, replyTooLarge } from "./body.ts";
import { createConnector } from "./connector.ts";
import { isDroppedSocket, socketFailure, timedOut } from "./failures.ts";
import type { Headers, Reply, Request } from "./messages.ts";

type ReplyHeaders = Readonly<Record<string, string | string[] | undefined>>;

const REDIRECTS = new Set([301, 302, 307, 308]);
const MAX_REDIRECTS = 3;
/** A BMC that restarts leaves its streams open and silent. */
const STREAM_IDLE_TIMEOUT_MS = 10 * 60_000;
/** Longer than the usual interval, so that a refresh finds its connections open. The BMC's own hint overrides it. */
const KEEP_ALIVE_MS = 110_000;

/** For a refusal or a new session the headers are enough, so the reply counts even if its body fails. */
const BODY_OPTIONAL_STATUSES = new Set([201, 401]);
const BODY_GRACE_MS = 1000;

function allHeaders(own: Headers | undefined): Headers {
  return { accept: "application/json", "odata-version": "4.0", "user-agent": "hw-exporter", ...own };
}

function exchange(
  client: Client,
  request: Request,
  deadline: number,
  timeoutMs: number,
  secrets: readonly string[],
): Promise<Reply> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    const start = performance.now();
    let size = 0;
    let head: { status: number; headers: ReplyHeaders } = { status: 0, headers: {} };
    let timer = setTimeout(() => end(timedOut(timeoutMs)), deadline - start);

    function end(error?: Error): void {
      clearTimeout(timer);
      const { status, headers } = head;
      if (error) void client.destroy();
      if (error && !BODY_OPTIONAL_STATUSES.has(status)) reject(error);
      else
        resolve({
          status,
          body: chunks.length === 1 && chunks[0] ? chunks[0] : Buffer.concat(chunks),
          ms: Math.round(performance.now() - start),
          secrets,
          header: (name: string): string | undefined => [headers[name]].flat()[0],
        });
    }

    client.dispatch(
      {
        method: request.method,
        path: encodePath(request.url),
        headers: allHeaders(request.headers),
        body: request.body ?? null,
      },
      {
        onRequestStart(): void {},
        onResponseStart(_: Dispatcher.DispatchController, status: number, headers: ReplyHeaders): void {
          head = { status, headers };
          if (!BODY_OPTIONAL_STATUSES.has(status) || deadline - performance.now() < BODY_GRACE_MS) return;
          clearTimeout(timer);
          timer = setTimeout(() => end(timedOut(BODY_GRACE_MS)), BODY_GRACE_MS);
        },
        onResponseData(controller: Dispatcher.DispatchController, chunk: Buffer): void {
          size += chunk.length;
          if (size > MAX_REPLY_BYTES) controller.abort(replyTooLarge());
          else chunks.push(chunk);
        },
        onResponseEnd: (): void => end(),
        // undici is still tidying its queue when it calls this, so the client is destroyed a moment later.
        onResponseError: (_: Dispatcher.DispatchController, error: Error): void => queueMicrotask(() => end(error)),
      },
    );
  });
}

export class Transport {
  readonly #settings: CollectorSettings;
  readonly #onRequest: () => void;
  readonly #opening = new Set<AbortController>();
  readonly #connect: ReturnType<typeof createConnector>;
  /** One connection each. The one used last is on top, so a light load keeps to few. */
  readonly #idle: Client[] = [];
  readonly #busy = new Set<Client>();
  #closed = false;
  /** The credentials that this BMC has seen, in each spelling. */
  secrets: readonly string[] = [];

  constructor(settings: CollectorSettings, onRequest: () => void) {
    this.#settings = settings;
    this.#onRequest = onRequest;
    this.#connect = createConnector(settings, this.#opening);
  }

  #newClient(): Client {
    if (this.#closed) throw canceled();
    return new Client(this.#settings.origin, {
      connect: this.#connect,
      keepAliveTimeout: KEEP_ALIVE_MS,
      headersTimeout: 0,
      bodyTimeout: 0,
    });
  }

  async #once(request: Request, deadline: number, timeoutMs: number, fresh: boolean): Promise<Reply> {
    const client = (!fresh && this.#idle.pop()) || this.#newClient();
    this.#busy.add(client);
    this.#onRequest();
    try {
      const reply = await exchange(client, request, deadline, timeoutMs, this.secrets);
      if (this.#closed) void client.destroy();
      if (!client.destroyed) this.#idle.push(client);
      return reply;
    } finally {
      this.#busy.delete(client);
    }
  }

  #redirected(request: Request, reply: Reply): Request {
    const { origin } = this.#settings;
    const [location, base] = [reply.header("location") ?? "", origin + request.url];
    const url =
      location !== "" && URL.canParse(location, base) ? localUrl(new URL(location, base).href, origin) : undefined;
    if (url) return { ...request, url };
    throw new CollectError("redirect", "the BMC redirects to another host or port", {
      cure: "Use the address that the BMC gives itself, with https://.",
    });
  }

  /** Rejects with a CollectError when there is no reply. A reply may have any status but that of a redirect. */
  async send(first: Request): Promise<Reply> {
    const timeoutMs = first.timeoutMs ?? this.#settings.timeoutMs;
    const deadline = performance.now() + timeoutMs;
    try {
      for (let request = first, hops = 0; hops <= MAX_REDIRECTS; hops++) {
        // A repeated login could leave a second session behind, so it goes on a new socket and is never sent twice.
        const isLogin = request.method === "POST";
        if (isLogin) this.trim(0);
        const reply = await this.#once(request, deadline, timeoutMs, isLogin).catch((error: unknown) => {
          if (isLogin || !isDroppedSocket(error)) throw error;
          return this.#once(request, deadline, timeoutMs, true);
        });
        if (!REDIRECTS.has(reply.status)) return reply;
        request = this.#redirected(request, reply);
      }
    } catch (error) {
      throw socketFailure(error, timeoutMs);
    }
    throw new CollectError("redirect", `the BMC redirects more than ${MAX_REDIRECTS} times`);
  }

  /** A reply that has no end, on a connection of its own. It is read until `signal` or `close` ends it. */
  async stream(
    url: string,
    headers: Headers,
    signal: AbortSignal,
    read: (reply: Dispatcher.ResponseData) => Promise<void>,
  ): Promise<void> {
    const client = this.#newClient();
    this.#busy.add(client);
    this.#onRequest();
    try {
      const { timeoutMs } = this.#settings;
      await read(
        await client.request({
          method: "GET",
          path: encodePath(url),
          headers: allHeaders(headers),
          headersTimeout: timeoutMs,
          bodyTimeout: STREAM_IDLE_TIMEOUT_MS,
          signal,
        }),
      );
    } finally {
      this.#busy.delete(client);
      void client.destroy();
    }
  }

  /** Closes all idle connections but `keep`. */
  trim(keep: number): void {
    for (const client of this.#idle.splice(0, Math.max(0, this.#idle.length - keep))) void client.destroy();
  }

  /** Ends the requests under way. Later ones still work. */
  interrupt(): void {
    for (const client of this.#busy) void client.destroy();
    for (const attempt of this.#opening) attempt.abort();
  }

  close(): void {
    this.#closed = true;
    this.interrupt();
    this.trim(0);
  }
}
