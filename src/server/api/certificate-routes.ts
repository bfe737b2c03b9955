/** The certificates of the targets whose tls.mode is first_use. */
import { Hono } from "hono";
import { acceptCertificate, pinOf } from "../../collectors/redfish/http/pins.ts";
import { at, outside } from "../../config/targets.ts";
import { parseFingerprint } from "../../config/values.ts";
import type { Target } from "../../fleet/target.ts";
import { noSuchTarget, refusal, targetName } from "./requests.ts";
import type { Services } from "./services.ts";
import type { CertificatesReply, TargetCertificates } from "./types.ts";

function pinFolderOf({ config: { settings } }: Target): string | undefined {
  return settings.origin.startsWith("https:") ? settings.tls.pinFolder : undefined;
}

export function certificateRoutes({ fleet }: Services): Hono {
  function named(name: string): Target {
    const target = fleet.get(name);
    if (!target) throw noSuchTarget(name);
    if (!pinFolderOf(target))
      throw refusal(409, "This target has no pin. Only HTTPS with tls.mode first_use keeps one.");
    return target;
  }

  return new Hono()
    .get("/certificates", async (c) => {
      const name = c.req.query("target");
      const certificates: TargetCertificates[] = [];
      for (const target of name === undefined ? fleet.all() : [named(name)]) {
        const folder = pinFolderOf(target);
        if (folder)
          certificates.push({ target: target.config.name, ...(await pinOf(folder, target.config.settings.origin)) });
      }
      return c.json({ certificates } satisfies CertificatesReply);
    })
    .post("/certificates/accept", async (c) => {
      const target = named(targetName(c));
      const { name, settings } = target.config;
      const fingerprint = at(outside("fingerprint"), [], () => parseFingerprint(c.req.query("fingerprint") ?? ""));
      const pin = await acceptCertificate(pinFolderOf(target) ?? "", settings.origin, fingerprint);
      if (!pin)
        throw refusal(
          409,
          "The BMC does not offer a certificate with this fingerprint. GET /api/certificates shows it.",
        );
      void target.crawlNow();
      return c.json({ target: name, ...pin } satisfies TargetCertificates);
    });
}
