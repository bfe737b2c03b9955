/** A button that copies a text, and shows what it copied. */
import type { VNode } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";

/** Over plain HTTP there is no `navigator.clipboard`, but the older command still copies the selection. */
async function copyFrom(field: HTMLTextAreaElement): Promise<boolean> {
  field.focus();
  field.setSelectionRange(0, field.value.length, "backward");
  field.scrollTop = 0;
  try {
    await navigator.clipboard.writeText(field.value);
    return true;
  } catch {
    return document.execCommand("copy");
  }
}

function Copied({ title, text, onClose }: { title: string; text: string; onClose(): void }): VNode {
  const dialog = useRef<HTMLDialogElement>(null);
  const field = useRef<HTMLTextAreaElement>(null);
  const [outcome, setOutcome] = useState("");
  useEffect(() => {
    dialog.current?.showModal();
    if (field.current)
      void copyFrom(field.current).then((isCopied) =>
        setOutcome(
          isCopied
            ? "Copied to the clipboard."
            : "The browser did not allow the copy. The text is selected: press Ctrl+C or ⌘C.",
        ),
      );
  }, []);
  return (
    <dialog ref={dialog} class="card copied" aria-label={title} onClose={onClose}>
      <textarea ref={field} aria-label="Text" readOnly value={text} />
      <form method="dialog" class="toolbar">
        <span role="status">{outcome}</span>
        <button type="submit">Close</button>
      </form>
    </dialog>
  );
}

export function CopyButton({ label, textOf }: { label: string; textOf(): string }): VNode {
  const [text, setText] = useState("");
  return (
    <>
      <button type="button" aria-haspopup="dialog" onClick={(): void => setText(textOf())}>
        {label}
      </button>
      {text && <Copied title={label} text={text} onClose={(): void => setText("")} />}
    </>
  );
}
