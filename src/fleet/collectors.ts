import type { Collector, CollectorOptions } from "../collect/collector.ts";
import { scopeOf, type TargetConfig } from "../config/targets.ts";
import { RedfishCollector } from "../redfish/collector.ts";

/** The collector for a target. `overrides` adds listeners, or replaces what the target's settings give. */
export function createCollector(target: TargetConfig, overrides: Partial<CollectorOptions> = {}): Collector {
  const { settings, credentials } = target;
  return new RedfishCollector({ settings, scope: scopeOf(target), credentials: () => credentials, ...overrides });
}
