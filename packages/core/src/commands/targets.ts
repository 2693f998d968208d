import type { Store } from '../storage/store.js';
import type { Stores } from '../storage/stores.js';
import { Columns } from './columns.js';
import type { LogReader } from './log.js';

/** Finds what a command's definition stands for in the registry, once for each position in a log's `refs`. */
export class Targets {
  private readonly stores: Stores;
  private readonly reader: LogReader;
  private readonly byStore = new Map<Store, Columns>();
  private readonly byRef: (Columns | undefined)[] = [];

  constructor(stores: Stores, reader: LogReader) {
    this.stores = stores;
    this.reader = reader;
  }

  /** Begins a log that has so many refs. */
  reset(refs: number): void {
    for (let n = 0; n < refs; n++) this.byRef[n] = undefined;
  }

  /** The target of a definition's word, if an earlier command has named it. It registers nothing and cannot fail. */
  known(word: number): Columns | undefined {
    return this.byRef[this.reader.refBase + (word | 0)];
  }

  /** Reads a definition's word, and registers the component if it is new. */
  read(): Columns {
    const word = this.reader.word();
    return this.known(word) ?? this.resolve(word);
  }

  private resolve(word: number): Columns {
    const store = this.stores.resolve(this.reader.definitionAt(word));
    const columns = this.byStore.get(store) ?? new Columns(store);
    this.byStore.set(store, columns);
    this.byRef[this.reader.refBase + word] = columns;
    return columns;
  }
}
