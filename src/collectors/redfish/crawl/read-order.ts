/** Keeps a slow reply from overwriting what a later request has brought. It holds nothing while no read is open. */
export class ReadOrder {
  /** The latest turn that has written each path. */
  readonly #writers = new Map<string, number>();
  #turns = 0;
  #open = 0;

  /** Gives the read its turn. */
  begin(): number {
    this.#open++;
    return ++this.#turns;
  }

  /** Whether the read of this turn may write the path. */
  claim(path: string, turn: number): boolean {
    if (turn < (this.#writers.get(path) ?? 0)) return false;
    this.#writers.set(path, turn);
    return true;
  }

  end(): void {
    if (--this.#open === 0) this.#writers.clear();
  }
}
