/** A machine's fitted parts at a glance: one small cell for each, coloured by its health. */
import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { Device, Hardware, Inventory, Item } from "../../server/api/types.ts";
import { amount, diskSize, joined, memorySize } from "../format.ts";
import { Shape, TONES } from "../parts/badge.tsx";
import { Card } from "../parts/basics.tsx";
import { rawLink } from "../route.ts";
import { runsOf } from "../slot-names.ts";
import { isUnwell } from "./section.tsx";

interface Slot extends Omit<Item, "verdicts">, Partial<Pick<Device, "model" | "serial">> {
  readonly isMissing?: boolean;
}

interface Group {
  readonly title: string;
  readonly note: string;
  readonly fitted: number;
  readonly slots: readonly Slot[];
}

/** Of one group. Every unhealthy part is drawn, however many there are. */
const MOST_CELLS = 128;

function total(sizes: readonly (number | null)[]): number | null {
  return sizes.reduce<number>((sum, size) => sum + (size ?? 0), 0) || null;
}

function sharedModel(parts: readonly Device[]): string {
  const [model = "", ...others] = new Set(parts.map((part) => part.model));
  return others.length === 0 ? model : "";
}

/** Most PCIe devices are the chipset's, or bridges on a card that is drawn already. A slot is drawn once, unless it hides a fault. */
function otherCards({ pcie_devices, gpus, network_adapters, storage }: Hardware): Device[] {
  const taken = new Set(["", ...[...gpus, ...network_adapters, ...storage].map(({ slot }) => slot)]);
  return pcie_devices.filter((device) => {
    const isCard = !taken.has(device.slot) && device.device_class !== "Bridge";
    if (isCard) taken.add(device.slot);
    return isCard || isUnwell(device);
  });
}

function groupsOf({ hardware, sensors, problems }: Inventory): Group[] {
  const { cpus, memory, gpus, storage, network_adapters, power_supplies } = hardware;
  function group(title: string, kinds: readonly string[], fitted: readonly Slot[], note = ""): Group {
    const missing = problems
      .filter(({ finding, kind }) => finding === "vanished" && kinds.includes(kind))
      .map((problem): Slot => ({ ...problem, status: problem.level, isMissing: true }));
    return { title, note, fitted: fitted.length, slots: [...fitted, ...missing] };
  }
  return [
    group("Processors", ["processor"], cpus, sharedModel(cpus)),
    group("Memory", ["memory"], memory, memorySize(total(memory.map((dimm) => dimm.size_bytes)))),
    group("GPUs", ["gpu"], gpus, sharedModel(gpus)),
    group("Drives", ["drive"], storage, diskSize(total(storage.map((drive) => drive.size_bytes)))),
    group("Network", ["network_adapter"], network_adapters),
    group("Other cards", ["pcie_device"], otherCards(hardware)),
    group("Power supplies", ["power_supply"], power_supplies),
    group(
      "Fans",
      ["fan"],
      sensors.filter(({ kind }) => kind === "fan"),
    ),
  ].filter(({ slots }) => slots.length > 0);
}

/** `shown` is what its cell says, by which someone who uses voice control will call it. */
function described({ name, slot, status, model = "", serial = "", isMissing }: Slot, shown = ""): string {
  return joined(...new Set([shown, name, slot]), isMissing ? "Missing" : TONES[status].word, model, serial);
}

const STEPS: Readonly<Record<string, number>> = {
  ArrowRight: 1,
  ArrowDown: 1,
  ArrowLeft: -1,
  ArrowUp: -1,
  Home: -Infinity,
  End: Infinity,
};

function moveFocus(event: KeyboardEvent): void {
  const step = STEPS[event.key];
  if (step === undefined || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  const cells = [...(event.currentTarget as HTMLElement).querySelectorAll("a")];
  const next = cells.indexOf(event.target as HTMLAnchorElement) + step;
  cells[Math.max(0, Math.min(cells.length - 1, next))]?.focus();
}

/** A group is one stop for the Tab key, at its worst part, and the arrow keys move within it. */
function Cells({ name, group: { title, slots } }: { name: string; group: Group }): VNode {
  const [visited, setVisited] = useState("");
  const drawn = slots.filter((slot, at) => at < MOST_CELLS || isUnwell(slot));
  const runs = runsOf(drawn);
  const inOrder = runs.flatMap(({ cells }) => cells.map(({ part }) => part));
  const stop =
    inOrder.find(({ resource }) => resource === visited) ??
    inOrder.find(({ status }) => status === "critical") ??
    inOrder.find(isUnwell) ??
    inOrder[0];
  return (
    <div class="runs" role="toolbar" aria-label={title} onKeyDown={moveFocus}>
      {runs.map(({ prefix, cells }) => (
        <span key={prefix} class="run">
          {prefix && <span class="muted">{prefix}</span>}
          {cells.map(({ label, part }) => (
            <a
              key={part.resource}
              class={`slot ${part.status}${part.isMissing ? " missing" : ""}`}
              href={rawLink(name, part.resource)}
              title={described(part)}
              aria-label={described(part, `${prefix} ${label}`.trim())}
              tabIndex={part === stop ? 0 : -1}
              onFocus={(): void => setVisited(part.resource)}
            >
              {isUnwell(part) && <Shape tone={part.status} />}
              {label}
            </a>
          ))}
        </span>
      ))}
      {drawn.length < slots.length && <span class="muted">and {amount(slots.length - drawn.length)} more</span>}
    </div>
  );
}

export function SlotMap({ name, inventory }: { name: string; inventory: Inventory }): VNode | null {
  const groups = groupsOf(inventory);
  if (groups.length === 0) return null;
  const hasUnknown = groups.some(({ slots }) => slots.some(({ status }) => status === "unknown"));
  return (
    <Card title="Slots" note={hasUnknown && "A part without colour states no health."}>
      <dl class="slot-map">
        {groups.map((group) => (
          <div key={group.title}>
            <dt>
              <b>{group.title}</b> <span class="muted">{amount(group.fitted)}</span>
            </dt>
            <dd>
              <Cells name={name} group={group} />
            </dd>
            <dd class="muted">{group.note}</dd>
          </div>
        ))}
      </dl>
    </Card>
  );
}
