/** A JSON document, line by line, with its links and one highlighted object. */
import type { VNode } from "preact";
import { useEffect, useMemo, useRef, useState } from "preact/hooks";
import type { DocumentReply } from "../../server/api/types.ts";
import { count } from "../format.ts";
import { rawLink } from "../route.ts";
import { ShowAll } from "./table.tsx";

const FIRST_LINES = 1500;

interface Line {
  readonly pointer: string;
  readonly depth: number;
  readonly key: string | undefined;
  /** A bracket, or else the value as JSON. */
  readonly text: string;
  readonly value?: unknown;
  readonly comma: string;
}

function linesOf(value: unknown, line: Omit<Line, "text">): Line[] {
  const entries = typeof value === "object" && value !== null ? Object.entries(value) : [];
  if (entries.length === 0) return [{ ...line, text: JSON.stringify(value), value }];
  const isList = Array.isArray(value);
  const inner = entries.flatMap(([key, item], at) =>
    linesOf(item, {
      pointer: `${line.pointer}/${key.replaceAll("~", "~0").replaceAll("/", "~1")}`,
      depth: line.depth + 1,
      key: isList ? undefined : key,
      comma: at < entries.length - 1 ? "," : "",
    }),
  );
  return [
    { ...line, text: isList ? "[" : "{", comma: "" },
    ...inner,
    { ...line, key: undefined, text: isList ? "]" : "}" },
  ];
}

export function isWithin(pointer: string, outer: string): boolean {
  return outer !== "" && `${pointer}/`.startsWith(`${outer}/`);
}

export function Json({ name, reply }: { name: string; reply: DocumentReply }): VNode {
  const { body, pointer } = reply;
  const lines = useMemo(() => linesOf(body, { pointer: "", depth: 0, key: undefined, comma: "" }), [body]);
  const links = new Map(reply.links.map(({ link, resource }): [unknown, string] => [link, resource]));
  const [isWhole, setWhole] = useState(false);
  const first = lines.findIndex((line) => isWithin(line.pointer, pointer));
  const end = lines.findLastIndex((line) => isWithin(line.pointer, pointer)) + 1;
  const shown = isWhole ? lines : lines.slice(0, end + FIRST_LINES);

  const box = useRef<HTMLPreElement>(null);
  useEffect(() => {
    const mark = box.current?.querySelector("mark");
    // Only the box scrolls, so the part's slot and serial number above it stay in view.
    if (mark) box.current?.scrollTo(0, mark.offsetTop - 40);
  }, [pointer]);

  function draw({ pointer: at, depth, key, text, value, comma }: Line): VNode {
    const resource = links.get(value);
    return (
      <span key={`${at} ${text}`} class="line" style={{ "--depth": depth }}>
        {key !== undefined && <span class="key">{JSON.stringify(key)}: </span>}
        {resource ? <a href={rawLink(name, resource)}>{text}</a> : <span class={typeof value}>{text}</span>}
        {comma}
        {key === "@odata.id" && !resource && <span class="aside">not in the snapshot</span>}
      </span>
    );
  }

  return (
    <>
      {pointer && first < 0 && <p class="inset muted">The document has nothing at #{pointer} now.</p>}
      <pre class="json" ref={box}>
        {shown.slice(0, Math.max(0, first)).map(draw)}
        {first >= 0 && <mark>{shown.slice(first, end).map(draw)}</mark>}
        {shown.slice(end).map(draw)}
      </pre>
      {shown.length < lines.length && (
        <ShowAll total={count(lines.length, "line")} onClick={(): void => setWhole(true)} />
      )}
    </>
  );
}
