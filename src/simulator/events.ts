import type { ServerResponse } from "node:http";
import { text } from "../snapshot/json.ts";
import { link, ROOT, withoutSlash } from "./tree.ts";
import type { Tree } from "./types.ts";

export interface EventStreams {
  readonly open: Set<ServerResponse>;
  lastId: number;
}

/** "" when the machine has no event stream. */
export function streamPath(tree: Tree): string {
  return withoutSlash(text(tree[`${ROOT}/EventService`], "ServerSentEventUri"));
}

export function subscribe(streams: EventStreams, response: ServerResponse): void {
  streams.open.add(response);
  response.once("close", () => streams.open.delete(response));
  response.writeHead(200, { "content-type": "text/event-stream", "cache-control": "no-cache" });
  response.write(": connected\n\n");
}

/** Tells every listener that a resource changed. Returns how many there are. */
export function publish(streams: EventStreams, resourcePath: string): number {
  const id = String(++streams.lastId);
  const event = {
    EventId: id,
    EventTimestamp: new Date().toISOString(),
    MessageId: "ResourceEvent.1.3.ResourceChanged",
    MessageArgs: [],
    Message: "A property of the resource changed.",
    MessageSeverity: "OK",
    OriginOfCondition: link(resourcePath),
  };
  const data = JSON.stringify({ "@odata.type": "#Event.v1_7_0.Event", Id: id, Name: "Event", Events: [event] });
  for (const response of streams.open) response.write(`id: ${id}\ndata: ${data}\n\n`);
  return streams.open.size;
}
