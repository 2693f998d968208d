import { PAGE_SHIFT } from '../memory/layout.js';
import { NULL_ENTITY } from '../schema/entity.js';
import type { Entities } from '../storage/entities.js';
import { freeRowsFrom } from '../storage/placement.js';
import { RowBatch } from '../storage/row-batch.js';
import type { Columns } from './columns.js';
import { CALL, CALL_WORDS, CREATE, EMPLACE, EQUIP, type LogReader, PUT } from './log.js';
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
  private readonly batch = new RowBatch();

  constructor(entities: Entities, reader: LogReader, targets: Targets) {
    this.entities = entities;
    this.reader = reader;
    this.targets = targets;
  }

  /** Applies the CREATE that the reader stands at, and as much as goes with it. Nobody may be watching the live rows. */
  apply(words: Float64Array, end: number): void {
    const { entities, reader, rows, starts, batch } = this;
    const row = entities.prepareRow();
    const page = row >> PAGE_SHIFT;
    this.describe(words, reader.at, end);
    // A new block may be refused, so the commands of a page's first spawn are left to go one by one.
    if (!this.hasBlocks(page)) {
      reader.at++;
      reader.created[reader.creations++] = entities.occupy(row);
      return;
    }
    const alike = this.findAlike(words, end, Math.min(MOST_SPAWNS, freeRowsFrom(entities, row)));
    const count = entities.occupyBatch(row, alike, this.hints, rows, batch);
    this.readIds(words, page, count);
    for (let n = 0; n < this.size; n++) {
      this.parts[n].store.rows.insertBatch(batch, count);
      this.parts[n].writeMany(page, rows, count, words, starts, this.offsets[n] + VALUES);
    }
  }

  private describe(words: Float64Array, start: number, end: number): void {
    const id = NULL_ENTITY - 1 - this.reader.creations;
    let at = start + 1;
    this.size = this.idCount = this.hints = 0;
    while (at < end && (words[at] === EMPLACE || words[at] === PUT || words[at] === EQUIP) && words[at + ID] === id) {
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

  /** Lists in `starts` the spawn that the reader stands at and the like ones that follow, and returns their number. */
  private findAlike(words: Float64Array, end: number, most: number): number {
    const { starts, offsets, size, length } = this;
    const model = this.reader.at;
    let id = NULL_ENTITY - 1 - this.reader.creations;
    let count = 1;
    starts[0] = model;
    for (let at = model + length; count < most && at < end; at += length) {
      id--;
      if (words[at] === CALL) {
        at += CALL_WORDS;
        id = NULL_ENTITY - 1;
      }
      if (at + length > end || words[at] !== CREATE) break;
      for (let n = 0; n < size; n++) {
        const own = at + offsets[n];
        const first = model + offsets[n];
        if (words[own] !== words[first] || words[own + ID] !== id) return count;
        if (words[own + DEFINITION] !== words[first + DEFINITION]) return count;
      }
      starts[count++] = at;
    }
    return count;
  }

  /** Takes the reader past the spawns, telling it their ids, and makes the provisional ids among their values real. */
  private readIds(words: Float64Array, page: number, count: number): void {
    const { entities, reader, rows, starts, length, idCount } = this;
    let first = idCount > 0 ? 0 : count - 1;
    // With no ids among the values, only the last call's entities can be named again.
    while (first > 0 && starts[first - 1] + length === starts[first]) first--;
    for (let spawn = first; spawn < count; spawn++) {
      const start = starts[spawn];
      if (spawn > 0 && starts[spawn - 1] + length !== start) {
        reader.at = start - CALL_WORDS;
        reader.call();
      }
      reader.created[reader.creations++] = entities.idAt((page << PAGE_SHIFT) + rows[spawn]);
      for (let n = 0; n < idCount; n++) {
        reader.at = start + this.idOffsets[n];
        words[start + this.idOffsets[n]] = reader.entity();
      }
    }
    reader.at = starts[count - 1] + length;
  }
}
