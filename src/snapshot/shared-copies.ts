/** Machines of one model arrive at equal lists and plans. A fleet keeps one copy of each, for as long as any target uses it. */
import { hash } from "node:crypto";

const copies = new Map<string, WeakRef<object>>();
const unused = new FinalizationRegistry<string>((key) => {
  if (!copies.get(key)?.deref()) copies.delete(key);
});

/** The first value that was equal to this one, if it is still in use. Give it a typed array or JSON data, and change neither later. */
export function sharedCopy<T extends object>(value: T): T {
  const isTyped = value instanceof Int32Array || value instanceof Float64Array;
  const key = value.constructor.name + hash("sha256", isTyped ? value : JSON.stringify(value), "base64");
  const known = copies.get(key)?.deref();
  if (known) return known as T;
  copies.set(key, new WeakRef(value));
  unused.register(value, key);
  return value;
}
