/** A deletion, once `next` is set: the entry at `slot` went, and the one at `last` took its place. */
interface Removal {
  slot: number;
  last: number;
  next: Removal | undefined;
}

/** As `slot`, it says that every entry went. */
export const ALL = -1;

/** Tells open loops of deletions. It holds only the end of the list, so a loop that is abandoned leaks nothing. */
export class Journal {
  openLoops = 0;
  end: Removal = { slot: 0, last: 0, next: undefined };

  record(slot: number, last: number): void {
    if (this.openLoops === 0) return;
    const { end } = this;
    end.slot = slot;
    end.last = last;
    end.next = this.end = { slot: 0, last: 0, next: undefined };
  }
}

function takeOne(slots: Set<number>): number {
  const [slot] = slots;
  slots.delete(slot);
  return slot;
}

/** Visits each entry once, although deletions move entries between slots. */
export class Cursor {
  private readonly journal: Journal;
  private unread: Removal;
  /** Slots below this have been visited, but for those in `behind`. */
  private position = 0;
  private behind: Set<number> | undefined = undefined;
  open = true;

  constructor(journal: Journal) {
    this.journal = journal;
    this.unread = journal.end;
    journal.openLoops++;
  }

  /** The next slot to visit, or -1. */
  advance(size: number): number {
    if (this.unread.next !== undefined) this.catchUp();
    if (this.behind !== undefined && this.behind.size > 0) return takeOne(this.behind);
    return this.position < size ? this.position++ : -1;
  }

  close(): void {
    if (this.open) this.journal.openLoops--;
    this.open = false;
  }

  private catchUp(): void {
    this.behind ??= new Set();
    const { behind } = this;
    for (; this.unread.next !== undefined; this.unread = this.unread.next) {
      const { slot, last } = this.unread;
      if (slot === ALL) behind.clear();
      behind.delete(slot);
      const unvisited = last >= this.position || behind.delete(last);
      if (unvisited && slot !== ALL && slot < this.position && slot !== last) behind.add(slot);
      this.position = Math.min(this.position, last);
    }
  }
}
