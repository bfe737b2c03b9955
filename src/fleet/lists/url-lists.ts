/** Fetches the lists under `target_urls`: once for a command, or again and again for the daemon. */
import { hash } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { parseDiscovery } from "../../config/target-groups.ts";
import type { TargetList } from "../../config/target-list.ts";
import type { TargetUrl } from "../../config/target-urls.ts";
import { InputError, messageOf } from "../../input/errors.ts";
import { fetchList } from "./fetch-list.ts";

/** After a failure, a long `refresh_interval` is not waited out. */
const RETRY_MS = 30_000;

type Reply = TargetList | InputError;

interface Outcome {
  readonly reply: Reply;
  /** The same for the same reply. */
  readonly digest: string;
}

async function outcomeOf(url: TargetUrl, last?: Outcome, stop?: AbortSignal): Promise<Outcome> {
  try {
    const text = await fetchList(url, stop);
    const digest = hash("sha256", text);
    return digest === last?.digest ? last : { reply: parseDiscovery(url.source, text, url.addressLabel), digest };
  } catch (error) {
    const reply = error instanceof InputError ? error : new InputError(`${url.source}: ${messageOf(error)}`);
    return { reply, digest: reply.message };
  }
}

export async function fetchOnce(urls: readonly TargetUrl[]): Promise<Map<string, Reply>> {
  return new Map(await Promise.all(urls.map(async (url) => [url.key, (await outcomeOf(url)).reply] as const)));
}

export class UrlLists {
  /** By each URL's key. */
  readonly replies: Map<string, Reply> = new Map();
  /** By each URL's digest. */
  readonly #running = new Map<string, AbortController>();
  readonly #onChange: () => void;

  constructor(onChange: () => void) {
    this.#onChange = onChange;
  }

  async #follow(url: TargetUrl, signal: AbortSignal): Promise<void> {
    for (let last: Outcome | undefined; !signal.aborted; ) {
      const outcome = await outcomeOf(url, last, signal);
      if (signal.aborted) return;
      if (outcome.digest !== last?.digest) {
        this.replies.set(url.key, outcome.reply);
        this.#onChange();
      }
      last = outcome;
      const waitMs = outcome.reply instanceof InputError ? Math.min(url.refreshMs, RETRY_MS) : url.refreshMs;
      await sleep(waitMs, undefined, { signal }).catch(() => {});
    }
  }

  /** A URL that is new, or whose settings have changed, is fetched at once. */
  follow(urls: readonly TargetUrl[]): void {
    for (const key of this.replies.keys()) if (!urls.some((url) => url.key === key)) this.replies.delete(key);
    for (const [digest, running] of this.#running) {
      if (urls.some((url) => url.digest === digest)) continue;
      running.abort();
      this.#running.delete(digest);
    }
    for (const url of urls.filter(({ digest }) => !this.#running.has(digest))) {
      const running = new AbortController();
      this.#running.set(url.digest, running);
      void this.#follow(url, running.signal);
    }
  }

  /** The replies stay, and a later `follow` fetches each URL anew. */
  stop(): void {
    for (const running of this.#running.values()) running.abort();
    this.#running.clear();
  }
}
