/** Small pieces that every view uses. */
import type { ComponentChildren, VNode } from "preact";
import { ago, time } from "../format.ts";
import type { Action, Live } from "../hooks.ts";
import { Shape, type Tone } from "./badge.tsx";

interface Parent {
  readonly children?: ComponentChildren;
}

export function Brand(): VNode {
  return (
    <a class="brand" href="#/">
      <img src="console/icon.svg" alt="" width="22" height="22" />
      hw-exporter
    </a>
  );
}

export function Notice({ tone, title, children }: Parent & { tone: Tone; title: string }): VNode {
  return (
    <div class={`notice ${tone}`} role="alert">
      <Shape tone={tone} />
      <div>
        <strong>{title}</strong>
        <div>{children}</div>
      </div>
    </div>
  );
}

/** With `isPage` it is all that the page shows, and its title is the page's heading. */
export function Empty({ title, isPage, children }: Parent & { title: string; isPage?: boolean }): VNode {
  return (
    <div class="empty">
      {isPage ? <h1>{title}</h1> : <strong>{title}</strong>}
      <p>{children}</p>
    </div>
  );
}

export function Loading({ children }: Parent): VNode {
  return (
    <p class="loading" role="status">
      {children}…
    </p>
  );
}

/** What stands in for a reply that has not come, or above one that could not be renewed. */
export function Progress({ of, what }: { of: Live<unknown>; what: string }): VNode | null {
  if (!of.error) return of.data ? null : <Loading>Loading {what}</Loading>;
  return (
    <Notice tone="warning" title={`Cannot load ${what}`}>
      {of.error}{" "}
      <button type="button" class="link" onClick={of.reload}>
        Try again
      </button>
    </Notice>
  );
}

export function Card({
  title,
  note,
  actions,
  children,
}: Parent & { title: string; note?: ComponentChildren; actions?: VNode }): VNode {
  return (
    <section class="card" aria-label={title}>
      <header>
        <h2>{title}</h2>
        <span class="muted">{note}</span>
        {actions && <div class="actions">{actions}</div>}
      </header>
      {children}
    </section>
  );
}

/** Facts that are "" are left out. */
export function Facts({ facts }: { facts: Readonly<Record<string, ComponentChildren>> }): VNode {
  const stated = Object.entries(facts).filter(([, value]) => value);
  return (
    <dl class="facts">
      {stated.map(([name, value]) => (
        <div key={name}>
          <dt>{name}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}

/** One click selects all of it, for a ticket. */
export function serial(text: string): VNode | "" {
  return text && <code class="serial">{text}</code>;
}

export function When({ iso }: { iso: string }): VNode {
  return (
    <time dateTime={iso}>
      {time(iso)} <span class="muted">({ago(Math.max(0, (Date.now() - Date.parse(iso)) / 1000))})</span>
    </time>
  );
}

export function Labels({ labels }: { labels: Readonly<Record<string, string>> }): VNode {
  return (
    <span class="tags">
      {Object.entries(labels).map(([name, value]) => (
        <span key={name} class="tag">{`${name}=${value}`}</span>
      ))}
    </span>
  );
}

export function Search(props: { label: string; value: string; onValue(value: string): void }): VNode {
  return (
    <input
      type="search"
      aria-label={props.label}
      placeholder={props.label}
      spellcheck={false}
      value={props.value}
      onInput={(event): void => props.onValue(event.currentTarget.value)}
    />
  );
}

/** It stays focusable while busy, so that the keyboard does not lose its place. */
export function ActionButton({
  action,
  label,
  act,
}: {
  action: Action;
  label: string;
  act(): Promise<unknown>;
}): VNode {
  return (
    <button
      type="button"
      aria-disabled={action.busy !== ""}
      aria-busy={action.busy === label}
      onClick={(): void => action.run(label, act)}
    >
      {label}
    </button>
  );
}

export function ActionError({ action }: { action: Action }): VNode | null {
  if (!action.error) return null;
  return (
    <Notice tone="critical" title="That did not work">
      {action.error}
    </Notice>
  );
}
