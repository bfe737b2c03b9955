/** The inventory and the downloads, of a target or a saved entry. */
import { type Context, Hono } from "hono";
import { anonymize } from "../../files/anonymize/anonymize.ts";
import { writingBundle } from "../../files/bundle.ts";
import { writingRawPackage } from "../../files/raw-package.ts";
import { analyzing } from "../../inventory/analyze.ts";
import { SERIALS_CSV_HEADER, serialsCsv, serialsCsvRows } from "../../inventory/csv.ts";
import type { Inventory } from "../../inventory/types.ts";
import { inSlices, pacer } from "../../snapshot/pace.ts";
import type { Snapshot } from "../../snapshot/snapshot.ts";
import { attachment, CSV, dayOf, downloadName, streamedCsv } from "./download.ts";
import { findMachine, inventoryFor, newInventory } from "./machines.ts";
import { choice, flag, refusal, targetName } from "./requests.ts";
import type { Services } from "./services.ts";

interface Subject {
  readonly name: string;
  readonly snapshot: Snapshot;
  readonly inventory: Inventory;
}

export function exportRoutes(services: Services): Hono {
  const { fleet, pciNames } = services;

  /** All of a reply, its file name too, is made from what this returns, so none of it can undo the anonymizing. */
  async function subjectOf(c: Context): Promise<Subject> {
    const [name, isAnonymous] = [targetName(c), flag(c, "anonymize")];
    const found = findMachine(services, name);
    if (!isAnonymous) return { name, snapshot: found.snapshot, inventory: await inventoryFor(found, services) };
    const snapshot = await anonymize(found.snapshot, found.known);
    return {
      name: "anonymous",
      snapshot,
      inventory: await inSlices(analyzing(snapshot, pciNames, found.published.rules)),
    };
  }

  function download(body: string | Uint8Array, inventory: Inventory, extension: string, type: string): Response {
    return new Response(body, { headers: attachment(downloadName(inventory, fleet.now(), extension), type) });
  }

  /** One machine's inventory is in memory at a time, and none is made until the client has read the last. */
  async function* fleetRows(): AsyncGenerator<Buffer> {
    const pause = pacer();
    yield Buffer.from(SERIALS_CSV_HEADER);
    for (const { config, published } of fleet.all()) {
      const inventory = await inSlices(newInventory(published, services));
      if (inventory) yield Buffer.from(serialsCsvRows({ target: config.name, inventory }));
      await pause();
    }
  }

  function fleetCsv(): Response {
    const missing = fleet.all().filter(({ snapshot }) => !snapshot).length;
    return streamedCsv(fleetRows(), `${dayOf(fleet.now())} fleet.csv`, { "x-targets-without-data": String(missing) });
  }

  return new Hono()
    .get("/inventory", async (c) => c.json((await subjectOf(c)).inventory))
    .get("/export/json", async (c) => {
      const format = choice(c, "format", ["json", "zip"]);
      const { snapshot, inventory } = await subjectOf(c);
      const body =
        format === "zip"
          ? await inSlices(writingBundle(snapshot, inventory))
          : await inSlices(writingRawPackage(snapshot));
      return download(body, inventory, format, `application/${format}`);
    })
    .get("/export/csv", async (c) => {
      if (c.req.query("target") === undefined) {
        if (flag(c, "anonymize")) throw refusal(400, "Only one machine can be anonymized. Add target=NAME.");
        return fleetCsv();
      }
      const { name, inventory } = await subjectOf(c);
      return download(serialsCsv([{ target: name, inventory }]), inventory, "csv", CSV);
    });
}
