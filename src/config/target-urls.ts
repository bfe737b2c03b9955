/** The `target_urls` key: where lists of targets are fetched from. */
import { hash } from "node:crypto";
import { Secret } from "../collectors/secret.ts";
import { InputError } from "../input/errors.ts";
import { type ClientTls, resolveClientTls } from "./forward.ts";
import type { TargetUrlSpec } from "./schema.ts";
import type { Sources } from "./sources.ts";
import { at, type Origin, within } from "./targets.ts";
import { parseDuration } from "./values.ts";

export interface TargetUrl {
  /** The URL without its user and its query, either of which may be a secret. It names the list to people. */
  readonly source: string;
  /** Stays the same as long as the same list is asked for. */
  readonly key: string;
  /** Changes whenever a setting does, secrets included. */
  readonly digest: string;
  readonly url: Secret;
  /** The whole value of the header. */
  readonly authorization: Secret | undefined;
  readonly addressLabel: string | undefined;
  readonly refreshMs: number;
  readonly timeoutMs: number;
  readonly tls: ClientTls;
}

function parseUrl(typed: string): URL {
  if (!/^https?:\/\//i.test(typed) || !URL.canParse(typed))
    throw new InputError("must be a URL such as https://netbox.example.com/api/plugins/prometheus-sd/devices/.");
  return new URL(typed);
}

function authorizationOf(spec: TargetUrlSpec, sources: Sources, folder: string): Secret | undefined {
  const { authorization, basic_auth } = spec;
  if (authorization && basic_auth) throw new InputError("give only one of authorization and basic_auth.");
  if (basic_auth) {
    const password = sources.secret(basic_auth, "password", folder)?.reveal() ?? "";
    return new Secret(`Basic ${Buffer.from(`${basic_auth.username}:${password}`).toString("base64")}`);
  }
  if (!authorization) return undefined;
  const credentials = sources.secret(authorization, "credentials", folder);
  if (!credentials) throw new InputError("needs one of credentials, credentials_file and credentials_env.");
  const value = `${authorization.type ?? "Bearer"} ${credentials.reveal().trim()}`;
  if (!/^[\x20-\x7e]+$/.test(value)) throw new InputError("the type and the credentials must be plain ASCII text.");
  return new Secret(value);
}

function resolveTargetUrl(spec: TargetUrlSpec, sources: Sources, origin: Origin): TargetUrl {
  const url = at(origin, ["url"], () => parseUrl(spec.url));
  if (url.username || url.password)
    throw origin.errorAt(["url"], "must not hold a user name or a password. Put those under basic_auth.");
  if (spec.tls && url.protocol === "http:")
    throw origin.errorAt(["tls"], "the url starts with http://, which has no TLS. Write https://, or remove tls.");
  const authorization = at(origin, [spec.basic_auth ? "basic_auth" : "authorization"], () =>
    authorizationOf(spec, sources, origin.folder),
  );
  const tls = at(origin, ["tls"], () => resolveClientTls(spec.tls ?? {}, sources, origin.folder));
  return {
    source: url.origin + url.pathname,
    key: hash("sha256", JSON.stringify([url.href, spec.address_label])),
    digest: hash("sha256", JSON.stringify([spec, tls, authorization?.reveal()])),
    url: new Secret(url.href),
    authorization,
    addressLabel: spec.address_label,
    refreshMs: at(origin, ["refresh_interval"], () => parseDuration(spec.refresh_interval ?? "60s")),
    timeoutMs: at(origin, ["timeout"], () => parseDuration(spec.timeout ?? "60s")),
    tls,
  };
}

export function resolveTargetUrls(specs: readonly TargetUrlSpec[], sources: Sources, origin: Origin): TargetUrl[] {
  const urls = specs.map((spec, index) => resolveTargetUrl(spec, sources, within(origin, index)));
  return urls.map((url, index) => {
    const earlier = urls.slice(0, index).filter(({ source }) => source === url.source);
    if (earlier.some(({ key }) => key === url.key))
      throw origin.errorAt([index], "this URL is listed twice. Remove one.");
    return earlier.length === 0 ? url : { ...url, source: `${url.source}#${earlier.length + 1}` };
  });
}
