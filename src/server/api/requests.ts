/** Reading a request, and refusing one. */
import type { Context, MiddlewareHandler } from "hono";
import { bodyLimit } from "hono/body-limit";
import { HTTPException } from "hono/http-exception";
import type { ClientErrorStatusCode } from "hono/utils/http-status";
import { suggest } from "../../input/schema.ts";
import { tooLarge } from "../../input/text.ts";

export function refusal(status: ClientErrorStatusCode, message: string): HTTPException {
  return new HTTPException(status, { message });
}

export function limitBody(maxSize: number, cure: string): MiddlewareHandler {
  return bodyLimit({
    maxSize,
    onError(): never {
      throw refusal(413, `${tooLarge("The request's body", maxSize).message} ${cure}`);
    },
  });
}

export function targetName(c: Context): string {
  const name = c.req.query("target");
  if (!name) throw refusal(404, "There is no such target. Name one with ?target=NAME.");
  return name;
}

export function noSuchTarget(name: string): HTTPException {
  return refusal(404, `There is no target or saved entry named "${name.slice(0, 200)}". GET /api/targets lists them.`);
}

/** The first of `choices` is the default. */
export function choice<T extends string>(c: Context, parameter: string, choices: readonly [T, ...T[]]): T {
  const given = c.req.query(parameter) ?? choices[0];
  const found = choices.find((word) => word === given);
  if (found === undefined) throw refusal(400, `The value of "${parameter}" is not known. ${suggest(given, choices)}`);
  return found;
}

/** A bare `?anonymize` is true. */
export function flag(c: Context, parameter: string): boolean {
  const given = c.req.query(parameter);
  return given === "" || given === "1" || (given !== "0" && choice(c, parameter, ["false", "true"]) === "true");
}
