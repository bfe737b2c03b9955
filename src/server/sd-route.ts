/** Prometheus HTTP service discovery: each configured target, at the shard that crawls it. */
import { Hono } from "hono";
import { ownerOf } from "../config/shard.ts";
import type { Fleet } from "../fleet/fleet.ts";

export function sdRoute(fleet: Fleet): Hono {
  return new Hono().get("/sd", (c) => {
    const { index, count, addresses } = fleet.shard;
    const { host, protocol } = new URL(c.req.url);
    const groups = fleet.config.targets.flatMap(({ name }) => {
      const owner = ownerOf(name, count);
      // A shard that is not told where the others are lists its own targets, at the address that it was asked on.
      const address = addresses?.[owner] ?? (owner === index ? host : undefined);
      // The target's own labels are on its series already. Here too, they would come back as exported_….
      const labels = {
        __param_target: name,
        __metrics_path__: "/metrics",
        instance: name,
        ...(protocol === "https:" && { __scheme__: "https" }),
      };
      return address ? [{ targets: [address], labels }] : [];
    });
    return c.json(groups);
  });
}
