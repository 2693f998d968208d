import type { Cursor } from './cursor.js';
import { SIZE, type Table } from './table.js';

export type Part = 'keys' | 'values' | 'entries';

/** A base class whose instances have the engine's iterator helpers, where it has any. */
function iteratorBase(): new () => object {
  function Base(): void {}
  Base.prototype = Object.getPrototypeOf(Object.getPrototypeOf([].values()));
  return Base as unknown as new () => object;
}

/** Not a generator, whose results the compiler cannot keep out of the heap. */
export class DenseIterator extends /* @__PURE__ */ iteratorBase() {
  private readonly source: { table(): Table };
  private readonly cursor: Cursor;
  private readonly part: Part;

  constructor(source: { table(): Table }, cursor: Cursor, part: Part) {
    super();
    this.source = source;
    this.cursor = cursor;
    this.part = part;
  }

  next(): { done: boolean; value: unknown } {
    const { cursor, part } = this;
    const { header, keys, values } = this.source.table();
    const slot = cursor.open ? cursor.advance(header[SIZE]) : -1;
    let value: unknown;
    if (slot < 0) cursor.close();
    else if (part === 'entries') value = [keys[slot], values[slot]];
    else value = part === 'keys' ? keys[slot] : values[slot];
    return { done: slot < 0, value };
  }

  return(value?: unknown): { done: boolean; value: unknown } {
    this.cursor.close();
    return { done: true, value };
  }
}
