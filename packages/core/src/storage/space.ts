import { SilvaError } from '../../../base/src/index.js';
import { Heap } from '../memory/heap.js';
import { PAGE_WORDS } from '../memory/layout.js';
import { OpenLoops } from './open-loops.js';
import type { Pages } from './pages.js';

/** One run of a system of the fixed phase, as the readers of changes know it. */
export interface FixedRun {
  /** Tells it from every other run. */
  readonly serial: number;
  /** Called before the system looks through a reader. */
  claim(reader: object): void;
}

/** A `lock` that refuses nothing. Every call checks the lock anyway, so watching by it costs the calls nothing. */
const WATCHED = 'watched';

/** Hears when a registry's contents may have changed. */
export interface Watcher {
  /** The first call since `watch` is about to run. */
  used(): void;
  frameEnded(): void;
}

/** What all the storage of one registry shares. */
export class Space {
  readonly heap: Heap;
  readonly loops = new OpenLoops();
  /** Every paged table, so that their page directories grow together and need no bounds check. */
  readonly tables: Pages[] = [];
  /** Room for one page's matches, for work that runs no user code. */
  readonly mask = new Int32Array(PAGE_WORDS);
  pageCapacity = 4;
  /** Rises with every structural change. What was derived from the layout holds while it stands still. */
  epoch = 0;
  /** The time on change stamps. It rises whenever a reader of changes runs. */
  tick = 1;
  fixedRun: FixedRun | undefined = undefined;
  /** How many indexes have been built for `others` and `nearby`. */
  editions = 0;
  /** The first edition since code last ran that may have written any component. */
  openedAt = 0;
  /** While systems run, why the registry may not be touched. */
  lock: string | undefined = undefined;
  watcher: Watcher | undefined = undefined;
  /** How many calls the lock has turned away. */
  refusals = 0;

  constructor(maxBytes: number) {
    this.heap = new Heap(maxBytes);
  }

  assertOpen(): void {
    if (this.lock !== undefined) this.refuse();
  }

  get isLocked(): boolean {
    return this.lock !== undefined && this.lock !== WATCHED;
  }

  /** Has the watcher told of the next call that uses the registry. */
  watch(): void {
    this.lock ??= WATCHED;
  }

  coverPages(count: number): void {
    if (count <= this.pageCapacity) return;
    this.pageCapacity = Math.max(count, this.pageCapacity * 2);
    for (const table of this.tables) table.resizeDirectory();
  }

  private refuse(): void {
    if (this.lock === WATCHED) {
      this.lock = undefined;
      this.watcher?.used();
      return;
    }
    this.refusals++;
    throw new SilvaError('REGISTRY_BUSY', `The registry cannot be used ${this.lock}`);
  }
}
