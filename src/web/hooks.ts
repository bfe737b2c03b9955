/** Loading from the API, and acting on it. */
import { useEffect, useRef, useState } from "preact/hooks";

export interface Loaded<T> {
  /** The last good reply. It stays when a later request fails. */
  readonly data?: T | undefined;
  readonly error?: string | undefined;
}

export interface Live<T> extends Loaded<T> {
  reload(): Promise<void>;
}

export interface LoadOptions<T> {
  /** A change loads again, and the old reply shows meanwhile. */
  readonly version?: unknown;
  /** The wait after each reply, before the next request. */
  readonly everyMs?: (data: T | undefined) => number;
  readonly delayMs?: number;
}

/** A request that hangs must not leave old health on show as if it were live. */
const TIMEOUT_MS = 30_000;

function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** A tab that nobody looks at asks for nothing. */
function whenVisible(act: () => void, signal: AbortSignal): void {
  if (document.hidden) document.addEventListener("visibilitychange", act, { once: true, signal });
  else act();
}

/** `key` names what is loaded, and a reply never shows under another key. Without one, nothing is loaded. */
export function useLoad<T>(
  key: string | undefined,
  load: (signal: AbortSignal) => Promise<T>,
  { version, everyMs, delayMs = 0 }: LoadOptions<T> = {},
): Live<T> {
  const [state, setState] = useState<Loaded<T> & { readonly key?: string | undefined }>({});
  const loadNow = useRef<() => Promise<void>>(undefined);
  useEffect(() => {
    if (key === undefined) return;
    let timer = setTimeout(attempt, delayMs);
    let turn = new AbortController();
    function endTurn(): void {
      clearTimeout(timer);
      turn.abort();
    }
    async function attempt(): Promise<void> {
      endTurn();
      turn = new AbortController();
      const { signal } = turn;
      const loaded: Loaded<T> = await load(AbortSignal.timeout(TIMEOUT_MS)).then(
        (data) => ({ data }),
        (error) => ({ error: messageOf(error) }),
      );
      if (signal.aborted) return;
      setState((last) => ({ key, data: last.key === key ? last.data : undefined, ...loaded }));
      if (everyMs) timer = setTimeout(whenVisible, everyMs(loaded.data), attempt, signal);
    }
    loadNow.current = attempt;
    return (): void => {
      loadNow.current = undefined;
      endTurn();
    };
  }, [key, version]);
  return { ...(state.key === key && state), reload: async (): Promise<void> => loadNow.current?.() };
}

export interface Action {
  /** The label of the one that is under way, or "". */
  readonly busy: string;
  readonly error: string;
  run(label: string, act: () => Promise<unknown>): void;
  dismiss(): void;
}

/** Runs one action at a time. */
export function useAction(): Action {
  const [state, setState] = useState({ busy: "", error: "" });
  const end = (error: string): void => setState({ busy: "", error });
  return {
    ...state,
    run(busy: string, act: () => Promise<unknown>): void {
      if (state.busy) return;
      setState({ busy, error: "" });
      act().then(
        () => end(""),
        (error) => end(messageOf(error)),
      );
    },
    dismiss: (): void => end(""),
  };
}
