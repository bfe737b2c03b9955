import type { Collector, CollectorOptions } from "../collectors/collector.ts";
import { IpmiCollector } from "../collectors/ipmi/collector.ts";
import { RedfishCollector } from "../collectors/redfish/collector.ts";
import { scopeOf, type TargetConfig } from "../config/targets.ts";

/** The collector for a target. `overrides` adds listeners, or replaces what the target's settings give. */
export function createCollector(target: TargetConfig, overrides: Partial<CollectorOptions> = {}): Collector {
  const { settings, credentials } = target;
  const options: CollectorOptions = { settings, scope: scopeOf(target), credentials: () => credentials, ...overrides };
  return settings.ipmi ? new IpmiCollector(options, settings.ipmi) : new RedfishCollector(options);
}
