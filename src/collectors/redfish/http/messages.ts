/** An HTTP request to a BMC, and its reply. */

export type Headers = Readonly<Record<string, string>>;

export interface Request {
  readonly method: "GET" | "POST" | "DELETE";
  /** A path and a query. */
  readonly url: string;
  readonly headers?: Headers;
  readonly body?: string;
  readonly timeoutMs?: number;
}

export interface Reply {
  readonly status: number;
  readonly body: Buffer;
  /** How long the BMC took. */
  readonly ms: number;
  /** Credentials that the body may contain. They are redacted when it is parsed. */
  readonly secrets: readonly string[];
  header(name: string): string | undefined;
}
