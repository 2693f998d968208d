import { PAGE_SHIFT } from '../memory/layout.js';
import { NULL_ENTITY } from '../schema/entity.js';
import type { Entities } from '../storage/entities.js';
import type { Columns } from './columns.js';
import { CALL, CREATE, EMPLACE, type LogReader, PUT } from './log.js';
import type { Targets } from './targets.js';

// A spawn is a CREATE and the commands straight after it that give the new entity components:
//
//   CREATE | EMPLACE id definition values... | EMPLACE id definition values... | ...
//   0        offsets[0]                        offsets[1]                        length

const ID = 1;
const DEFINITION = 2;
const VALUES = 3;
/** The most spawns in a run. Their words stay in the cache from one column to the next. */
const MOST_SPAWNS = 128;

/**
 * Applies consecutive spawns that have the same components together: first the entities, then each component, a column
 * at a time. It takes only components that nobody watches, so nobody can tell that from one command after another.
 */
export class SpawnRun {
  private readonly entities: Entities;
  private readonly reader: LogReader;
  private readonly targets: Targets;
  /** The first `size` entries of these two describe the run's components. */
  private readonly parts: Columns[] = [];
  private readonly offsets: number[] = [];
  private size = 0;
  /** The first `idCount` say which of a spawn's values are entities. */
  private readonly idOffsets: number[] = [];
  private idCount = 0;
  private length = 0;
  private hints = 0;
  /** For each spawn, its row and where its words begin. */
  private readonly rows = new Int32Array(MOST_SPAWNS);
  private readonly starts = new Int32Array(MOST_SPAWNS);

  constructor(entities: Entities, reader: LogReader, targets: Targets) {
    this.entities = entities;
    this.reader = reader;
    this.targets = targets;
  }

  /** Applies the CREATE that the reader stands at, and as much as goes with it. Nobody may be watching the live rows. */
  apply(words: Float64Array, end: number): void {
    const { entities, reader, rows, starts } = this;
    this.describe(words, reader.at, end);
    let count = 0;
    try {
      for (let page = -1; ; ) {
        const start = reader.at++;
        const row = entities.prepareRow();
        // A new block may be refused, so the commands of a page's first spawn are left to go one by one.
        const fits = row >> PAGE_SHIFT === page || this.hasBlocks(row >> PAGE_SHIFT);
        reader.created[reader.creations++] = entities.occupy(row, fits ? this.hints : 0);
        if (!fits) return;
        for (let n = 0; n < this.idCount; n++) {
          reader.at = start + this.idOffsets[n];
          words[start + this.idOffsets[n]] = reader.entity();
        }
        page = row >> PAGE_SHIFT;
        rows[count] = row;
        starts[count++] = start;
        reader.at = start + this.length;
        if (reader.at < end && words[reader.at] === CALL) reader.call();
        if (count === MOST_SPAWNS || !this.repeats(words, starts[0], end)) return;
      }
    } finally {
      // Also when there is no room for an entity: those before it get their components.
      for (let n = 0; count > 0 && n < this.size; n++) {
        this.parts[n].store.rows.insertAll(rows, count);
        this.parts[n].writeMany(rows, count, words, starts, this.offsets[n] + VALUES);
      }
    }
  }

  private describe(words: Float64Array, start: number, end: number): void {
    const id = NULL_ENTITY - 1 - this.reader.creations;
    let at = start + 1;
    this.size = this.idCount = this.hints = 0;
    while (at < end && (words[at] === EMPLACE || words[at] === PUT) && words[at + ID] === id) {
      const part = this.targets.known(words[at + DEFINITION]);
      if (part === undefined || !part.areScalar || part.store.addIsWatched || this.includes(part)) break;
      this.parts[this.size] = part;
      this.offsets[this.size++] = at - start;
      this.hints |= part.store.hint;
      at += VALUES;
      for (let n = 0; n < part.list.length; n++, at++) {
        if (part.list[n].holdsEntities) this.idOffsets[this.idCount++] = at - start;
      }
    }
    this.length = at - start;
  }

  private includes(part: Columns): boolean {
    for (let n = 0; n < this.size; n++) if (this.parts[n] === part) return true;
    return false;
  }

  private hasBlocks(page: number): boolean {
    for (let n = 0; n < this.size; n++) if (this.parts[n].store.rows.blocks[page] === 0) return false;
    return true;
  }

  /** Whether the reader stands at a spawn like the one that begins at `model`. */
  private repeats(words: Float64Array, model: number, end: number): boolean {
    const { at, creations } = this.reader;
    if (at + this.length > end || words[at] !== CREATE) return false;
    for (let n = 0; n < this.size; n++) {
      const own = at + this.offsets[n];
      const first = model + this.offsets[n];
      if (words[own] !== words[first] || words[own + DEFINITION] !== words[first + DEFINITION]) return false;
      if (words[own + ID] !== NULL_ENTITY - 1 - creations) return false;
    }
    return true;
  }
}
