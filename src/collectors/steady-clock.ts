/**
 * A clock for waits and ages, which goes on when `wall` is set back. A jump ahead counts as time that has passed: it
 * cannot be told from a suspended machine, whose data really is old.
 */
export function steadyClock(wall: () => number): () => number {
  let [offset, last, lastSeen] = [0, -Infinity, 0];
  return (): number => {
    const [time, seen] = [wall(), performance.now()];
    if (time < last) offset += last - time + Math.round(seen - lastSeen);
    last = time;
    lastSeen = seen;
    return time + offset;
  };
}
