import type { CollectorOptions, Progress } from "../../collectors/collector.ts";
import { canceled } from "../../collectors/errors.ts";
import type { TargetConfig } from "../../config/targets.ts";
import type { Snapshot } from "../../snapshot/snapshot.ts";
import { createCollector } from "../collectors.ts";

export interface OnceOptions extends Pick<Partial<CollectorOptions>, "scope" | "guard" | "onError" | "onRequest"> {
  readonly signal: AbortSignal;
  readonly onProgress: (progress: Progress) => void;
}

/** One discovery, which leaves no session behind, however it ends. Rejects with a CollectError. */
export async function collectOnce(
  target: TargetConfig,
  { signal, onProgress, ...overrides }: OnceOptions,
): Promise<Snapshot> {
  if (signal.aborted) throw canceled();
  const collector = createCollector(target, overrides);
  let closing: Promise<void> | undefined;
  const close = (): Promise<void> => {
    closing ??= collector.close();
    return closing;
  };
  signal.addEventListener("abort", close);
  try {
    return await collector.discover(onProgress);
  } catch (error) {
    throw signal.aborted ? canceled() : error;
  } finally {
    signal.removeEventListener("abort", close);
    await close();
  }
}
