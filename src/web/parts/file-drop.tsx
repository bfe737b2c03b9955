import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";

/** Takes files that are dropped anywhere on the page. */
export function FileDrop({ onFiles }: { onFiles(files: readonly File[]): void }): VNode | null {
  const [isOver, setOver] = useState(false);
  useEffect(() => {
    function onDrag(event: DragEvent): void {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      setOver(event.type === "dragover" || (event.type === "dragleave" && event.relatedTarget !== null));
      if (event.type === "drop") onFiles([...event.dataTransfer.files]);
    }
    const listening = new AbortController();
    for (const type of ["dragover", "dragleave", "drop"] as const)
      addEventListener(type, onDrag, { signal: listening.signal });
    return (): void => listening.abort();
  }, [onFiles]);
  return isOver ? <div class="drop">Drop a snapshot to open it</div> : null;
}
