/** Follows a BMC's Server-Sent Events stream. An event only triggers an early read: all data still comes from polling. */
import { setTimeout as sleep } from "node:timers/promises";
import { createParser, type EventSourceMessage } from "eventsource-parser";
import type { Dispatcher } from "undici";
import { MIB } from "../../../input/text.ts";
import { dig, list, text } from "../../../snapshot/json.ts";
import { linkOf } from "../../../snapshot/links.ts";
import { localUrl, pathOf, ROOT } from "../../../snapshot/paths.ts";
import { CollectError } from "../../errors.ts";
import { parseBody } from "../http/body.ts";
import type { RedfishClient } from "../http/client.ts";
import { socketFailure } from "../http/failures.ts";
import type { Tree } from "./tree.ts";

export const MAX_EVENT_BYTES = MIB;
const FIRST_WAIT_MS = 1000;
const LONGEST_WAIT_MS = 5 * 60_000;
/** A stream that lasted this long was stable, and the next wait is short again. */
const STABLE_MS = 60_000;
const EVENT_SERVICE = `${ROOT}/EventService`;

/** The paths that an event names; undefined for a record that names none. A metric report has no records. */
export function originsIn(data: string, origin: string): (string | undefined)[] {
  let event: unknown;
  try {
    event = JSON.parse(data);
  } catch {
    return [];
  }
  return list(event, "Events")
    .filter((record) => !/heartbeat|ServiceFunctional/i.test(text(record, "MessageId")))
    .map(
      (record) => linkOf(dig(record, "OriginOfCondition"), origin) ?? pathOf(text(record, "OriginOfCondition"), origin),
    );
}

export function waitBefore(attempt: number): number {
  return Math.min(FIRST_WAIT_MS * 2 ** attempt, LONGEST_WAIT_MS);
}

export interface EventListener {
  named(path: string | undefined): void;
  failed(path: string, error: CollectError): void;
}

export class EventStream {
  readonly #client: RedfishClient;
  readonly #tree: Tree;
  readonly #origin: string;
  readonly #listener: EventListener;
  readonly #stop = new AbortController();
  #url: string | undefined;
  #lastId: string | undefined;
  /** Asks for events without metric reports, where the BMC offers that. */
  #filter = "";

  constructor(client: RedfishClient, tree: Tree, origin: string, listener: EventListener) {
    this.#client = client;
    this.#tree = tree;
    this.#origin = origin;
    this.#listener = listener;
    void this.#follow();
  }

  async #findUrl(): Promise<string> {
    const service = linkOf(dig(this.#tree.open(ROOT), "EventService"), this.#origin);
    const document = service && parseBody(await this.#client.get(this.#client.startCrawl(), service));
    const url = localUrl(text(document, "ServerSentEventUri"), this.#origin);
    if (!url)
      throw new CollectError("missing", "the BMC offers no event stream", {
        cure: "Failures show at the next refresh. Set events to false for it.",
      });
    if (dig(document, "SSEFilterPropertiesSupported", "EventFormatType") === true)
      this.#filter = `${url.includes("?") ? "&" : "?"}$filter=EventFormatType%20eq%20Event`;
    return url;
  }

  async #read({ statusCode, body }: Dispatcher.ResponseData): Promise<void> {
    body.on("error", () => {});
    if (statusCode !== 200)
      throw new CollectError("http", `the event stream answered ${statusCode}`, { status: statusCode });
    const parser = createParser({
      maxBufferSize: MAX_EVENT_BYTES,
      onError: (error: { type: string }): void => {
        if (error.type.includes("buffer"))
          body.destroy(new CollectError("too_large", "an event is larger than the limit of 1 MiB"));
      },
      onEvent: ({ id, data }: EventSourceMessage): void => {
        if (id !== undefined && /^[\x21-\x7e]{1,128}$/.test(id)) this.#lastId = id;
        for (const path of originsIn(data, this.#origin)) this.#listener.named(path);
      },
    });
    const decoder = new TextDecoder();
    for await (const chunk of body) parser.feed(decoder.decode(chunk, { stream: true }));
  }

  /** Only access that crawls have proven is used, so the stream never adds to a count of bad logins. */
  async #connect(): Promise<void> {
    if (!this.#client.session.headers) return;
    this.#url ??= await this.#findUrl();
    const access = this.#client.session.headers;
    if (!access) return;
    const headers = { ...access, accept: "text/event-stream", ...(this.#lastId && { "last-event-id": this.#lastId }) };
    await this.#client.transport.stream(this.#url + this.#filter, headers, this.#stop.signal, (reply) =>
      this.#read(reply),
    );
  }

  async #follow(): Promise<void> {
    const { signal } = this.#stop;
    for (let attempt = 0; !signal.aborted; attempt++) {
      const start = performance.now();
      try {
        await this.#connect();
      } catch (thrown) {
        if (signal.aborted) return;
        const error = socketFailure(thrown, 0);
        const { status } = error.details;
        // A BMC may offer the filter and still refuse it.
        if (this.#filter && status !== undefined && [400, 404, 405, 501].includes(status)) {
          this.#filter = "";
          continue;
        }
        // Streams break all the time, so that is not reported.
        if (error.reason !== "connect" && error.reason !== "timeout")
          this.#listener.failed(this.#url ?? EVENT_SERVICE, error);
        // A crawl finds out what became of the access, and renews it.
        if (status === 401) {
          this.#client.session.requireCheck();
          this.#listener.named(undefined);
        }
        // The BMC would send an event that is too large again and again. A refresh finds what is missed without the replay.
        if (error.reason === "too_large") this.#listener.named(undefined);
        if (status !== undefined || error.reason === "too_large") this.#lastId = undefined;
        if (error.reason === "missing") return;
      }
      if (performance.now() - start > STABLE_MS) attempt = 0;
      await sleep(waitBefore(attempt), undefined, { signal }).catch(() => {});
    }
  }

  close(): void {
    this.#stop.abort();
  }
}
