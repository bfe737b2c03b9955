/** Keeps a slow reply from overwriting what a later request has brought. It holds nothing while no read is open. */
export class ReadOrder {
  /** The sequence number of the latest read that has written each path. */
  readonly #writers = new Map<string, number>();
  #lastSequence = 0;
  #open = 0;

  /** Gives the read its sequence number. */
  begin(): number {
    this.#open++;
    return ++this.#lastSequence;
  }

  /** Whether the read with this sequence number may write the path. */
  claim(path: string, sequence: number): boolean {
    if (sequence < (this.#writers.get(path) ?? 0)) return false;
    this.#writers.set(path, sequence);
    return true;
  }

  end(): void {
    if (--this.#open === 0) this.#writers.clear();
  }
}
