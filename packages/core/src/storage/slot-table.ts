const SHIFT = 10;
const MASK = 1023;

/** A few integers for each entity index, all 0 at first. It takes memory only around the indexes that have been set. */
export class SlotTable {
  private readonly pages: (Int32Array | undefined)[] = [];
  private readonly width: number;

  constructor(width: number) {
    this.width = width;
  }

  get(index: number, word: number): number {
    const page = index >> SHIFT < this.pages.length ? this.pages[index >> SHIFT] : undefined;
    return page === undefined ? 0 : page[(index & MASK) * this.width + word];
  }

  set(index: number, word: number, value: number): void {
    this.wordsOf(index)[this.startOf(index) + word] = value;
  }

  /** The array that holds an index's integers, from `startOf` on. */
  wordsOf(index: number): Int32Array {
    const page = index >> SHIFT < this.pages.length ? this.pages[index >> SHIFT] : undefined;
    return page !== undefined ? page : this.addPage(index >> SHIFT);
  }

  startOf(index: number): number {
    return (index & MASK) * this.width;
  }

  clear(): void {
    this.pages.length = 0;
  }

  private addPage(number: number): Int32Array {
    // One by one, because an array with a long gap turns into a hash table.
    while (this.pages.length <= number) this.pages.push(undefined);
    this.pages[number] = new Int32Array(this.width << SHIFT);
    return this.pages[number];
  }
}
