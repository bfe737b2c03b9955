import { messageOf } from "../input/errors.ts";

/** The `reason` label of `hw_crawl_errors_total`. */
export type Reason =
  | "connect"
  | "dns"
  | "tls"
  | "timeout"
  | "auth"
  | "forbidden"
  | "busy"
  | "missing"
  | "lost"
  | "http"
  | "redirect"
  | "too_large"
  | "bad_reply"
  | "canceled"
  | "internal";

export interface ErrorDetails {
  /** What the operator can do about it. */
  readonly cure?: string;
  readonly status?: number;
  /** How long the BMC asked to be left alone. */
  readonly retryAfterMs?: number | undefined;
}

/** Why a request or a whole crawl failed. The message never holds a secret, or free text from the BMC. */
export class CollectError extends Error {
  override readonly name = "CollectError";
  readonly reason: Reason;
  readonly details: ErrorDetails;

  constructor(reason: Reason, message: string, details: ErrorDetails = {}) {
    super(message);
    this.reason = reason;
    this.details = details;
  }

  /** The cause and its cure, for a person. */
  get advice(): string {
    return `${this.message}.${this.details.cure ? ` ${this.details.cure}` : ""}`;
  }
}

export function canceled(): CollectError {
  return new CollectError("canceled", "the collection was canceled");
}

export function asCollectError(error: unknown): CollectError {
  if (error instanceof CollectError) return error;
  return new CollectError("internal", `unexpected error: ${messageOf(error)}`, {
    cure: "This is a bug in hw-exporter. Please report it.",
  });
}
