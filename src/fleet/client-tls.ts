/** The TLS settings of a request to a service other than a BMC, in the form that Node takes. */
import type { RequestOptions } from "node:https";
import type { ClientTls } from "../config/forward.ts";

export function tlsOptions({ insecure, ca, client, serverName }: ClientTls): RequestOptions {
  return {
    rejectUnauthorized: !insecure,
    ca,
    cert: client?.cert,
    key: client?.key.reveal(),
    ...(serverName && { servername: serverName }),
  };
}
