import { createHash, timingSafeEqual } from "node:crypto";
import { inspect } from "node:util";
import { REDACTED } from "../snapshot/redact.ts";

function sha256(text: string): Buffer {
  return createHash("sha256").update(text).digest();
}

/** A password or token that cannot be printed, logged or serialised by accident. */
export class Secret {
  readonly #value: string;

  constructor(value: string) {
    this.#value = value;
  }

  reveal(): string {
    return this.#value;
  }

  /** Compares in constant time. Hashing first hides the length too. */
  matches(candidate: string): boolean {
    return timingSafeEqual(sha256(this.#value), sha256(candidate));
  }

  toString(): string {
    return REDACTED;
  }

  toJSON(): string {
    return REDACTED;
  }

  [inspect.custom](): string {
    return REDACTED;
  }
}
