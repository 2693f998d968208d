import { RECORD_BLOCKS, RECORD_IDS, RECORD_OUTER, RECORD_PAGE, recordWords } from '../kernel/kernel.js';
import { countBits } from '../memory/bits.js';
import type { Heap } from '../memory/heap.js';
import { PAGE_ROWS, PAGE_WORDS, WORD_SHIFT } from '../memory/layout.js';
import type { Query } from '../query/query.js';
import type { Pages } from '../storage/pages.js';
import { indexReachOf } from './reaches.js';
import { directoryWords, writeDirectory } from './system-lookup.js';

/**
 * A system's matches, as records in the heap (see kernel.ts) that any thread and either back end can run. It is rebuilt
 * only when the membership that it depends on has changed. A position in it is `record * PAGE_WORDS + word`.
 */
export class WorkList {
  /** Where the first record is, in words. */
  block = 0;
  records = 0;
  /** The words from each record's first match to its last, in all: the measure of how much work there is. */
  words = 0;
  /** A bit for each argument whose writes must be recorded. */
  tracked = 0;
  /** The only positions at which it may be cut, unless any word's end will do. */
  readonly cuts: readonly number[] | undefined = undefined;
  /** For each cut, whether the work after it must wait for all before it. */
  readonly barriers: readonly boolean[] = [];
  protected readonly query: Query;
  protected readonly heap: Heap;
  private readonly name: string;
  private readonly stride: number;
  protected readonly dependencies: Pages[];
  private readonly lookups: number;
  /** Where the lookups' directories are, in words. */
  private directories = 0;
  private bytes = 0;
  private outer = 0;
  private builtAt = -1;
  private checkedAt = -1;
  private matches: number | undefined = undefined;
  /** For each record, whether all its bits are known to be set. Those need not be written again for any full page. */
  private readonly full: boolean[] = [];

  constructor(query: Query, name: string) {
    this.query = query;
    this.heap = query.entities.heap;
    this.name = name;
    this.stride = recordWords(query.args.length);
    this.lookups = query.selection.args.filter((arg) => arg.kind === 'lookup').length;
    const passed = query.args.filter((_, n) => !indexReachOf(query.selection.args[n]));
    this.dependencies = [...new Set([...query.deciders, ...passed.map((store) => store.rows)])];
  }

  /** The position after the last. */
  get end(): number {
    return this.records * PAGE_WORDS;
  }

  get expectedRows(): number {
    return this.builtAt < 0 ? Infinity : this.countMatches();
  }

  refresh(since: number): void {
    const { query, dependencies } = this;
    const { epoch } = query.entities.space;
    if (epoch === this.checkedAt && query.stamps.length === 0) return;
    let stale = this.builtAt < 0 || query.stamps.length > 0 || this.lookups > 0;
    for (let n = 0; n < dependencies.length; n++) stale ||= dependencies[n].touched > this.builtAt;
    if (stale) this.build(since);
    this.tracked = query.trackedArguments();
    this.checkedAt = epoch;
  }

  /** Tells every record where the system's outer values are. */
  pointAt(outer: number): void {
    if (outer === this.outer) return;
    this.outer = outer;
    for (let record = 0; record < this.records; record++)
      this.heap.i32[this.block + record * this.stride + RECORD_OUTER] = outer;
  }

  /** Gives an argument the same block in every record. */
  share(argument: number, address: number): void {
    for (let record = 0; record < this.records; record++)
      this.heap.i32[this.recordAt(record) + RECORD_BLOCKS + argument] = address;
  }

  /** Called after each run, before its writes are stamped. */
  finish(): void {}

  /** Where a record is, in words. */
  recordAt(record: number): number {
    return this.block + record * this.stride;
  }

  pageOf(record: number): number {
    return this.heap.i32[this.recordAt(record) + RECORD_PAGE];
  }

  /** The first position whose rows are not before a word of the entity table. */
  positionOf(word: number): number {
    const page = word >> WORD_SHIFT;
    let low = 0;
    for (let high = this.records; low < high; ) {
      const middle = (low + high) >> 1;
      if (this.pageOf(middle) < page) low = middle + 1;
      else high = middle;
    }
    return low * PAGE_WORDS + (low < this.records && this.pageOf(low) === page ? word % PAGE_WORDS : 0);
  }

  /** The first word of a record that has a match. */
  fromOf(record: number): number {
    return this.heap.i32[this.block + (record + 1) * this.stride - 2];
  }

  /** The word after a record's last match. */
  toOf(record: number): number {
    return this.heap.i32[this.block + (record + 1) * this.stride - 1];
  }

  countMatches(): number {
    if (this.matches !== undefined) return this.matches;
    const { i32 } = this.heap;
    const { tables, stamps, selection, skipped } = this.query;
    const unfiltered = stamps.length === 0 && selection.none.length === 0 && !skipped?.count;
    let count = 0;
    for (let record = 0; record < this.records; record++) {
      const at = this.block + record * this.stride;
      const page = i32[at + RECORD_PAGE];
      if (unfiltered && tables.every(({ counts }) => counts[page] === PAGE_ROWS)) {
        count += PAGE_ROWS;
        continue;
      }
      const end = at + this.toOf(record);
      for (let word = at + this.fromOf(record); word < end; ) {
        // Packed rows are mostly full words, which need no counting.
        const start = word;
        while (word + 4 <= end && (i32[word] & i32[word + 1] & i32[word + 2] & i32[word + 3]) === -1) word += 4;
        count += (word - start) * 32;
        for (const stop = Math.min(end, word + 8); word < stop; word++) count += countBits(i32[word]);
      }
    }
    this.matches = count;
    return count;
  }

  dispose(): void {
    this.free();
  }

  /** Empties it, until it is built again. */
  protected invalidate(): void {
    this.records = this.words = 0;
    this.builtAt = this.checkedAt = -1;
  }

  protected build(since: number): void {
    const { query } = this;
    const { entities, selection } = query;
    const pages = selection.perEntity ? entities.pageCount : 1;
    let candidates = 0;
    for (let page = 0; page < pages; page++) if (!selection.perEntity || query.mayMatch(page)) candidates++;
    this.startRecords(candidates);
    // The lookups' directories follow the last record, where an earlier list may have had more.
    if (this.lookups > 0) this.full.fill(false, candidates);

    const { i32 } = this.heap;
    for (let page = 0; page < pages; page++) {
      if (selection.perEntity && !query.mayMatch(page)) continue;
      const at = this.recordAt(this.records);
      const fills = selection.perEntity && query.fills(page);
      let to = PAGE_WORDS;
      // A system with no entity terms has one record with one row.
      if (!selection.perEntity) to = i32[at] = 1;
      else if (!fills || !this.full[this.records]) to = query.match(page, i32, at, since);
      this.full[this.records] = fills;
      while (to > 0 && i32[at + to - 1] === 0) to--;
      if (to > 0) this.addRecord(page, selection.perEntity ? entities.rows.blocks[page] : 0, to);
    }
  }

  /** Makes room for up to so many records, and has none. */
  protected startRecords(most: number): void {
    const { entities } = this.query;
    const bytes = (most * this.stride + this.lookups * directoryWords(entities.pageCount)) * 4;
    if (bytes > this.bytes) {
      const size = Math.max(bytes, Math.ceil(this.bytes * 1.25));
      this.free();
      this.block = this.heap.allocate(size, `the system ${this.name}`);
      this.bytes = size;
    }
    this.directories = this.recordAt(most);
    this.records = this.words = 0;
    this.matches = undefined;
    this.builtAt = entities.space.epoch;
  }

  /** Completes the next record, whose matches are in place and end before the word `to`. */
  protected addRecord(page: number, ids: number, to: number): void {
    const { query, stride } = this;
    const { i32 } = this.heap;
    const at = this.recordAt(this.records);
    let from = 0;
    while (i32[at + from] === 0) from++;
    i32[at + RECORD_PAGE] = page;
    i32[at + RECORD_OUTER] = this.outer;
    i32[at + RECORD_IDS] = ids << 2;
    for (let n = 0, directory = this.directories; n < query.args.length; n++) {
      const { kind } = query.selection.args[n];
      const block = kind === 'lookup' ? directory : query.args[n].rows.occupiedBlock(kind === 'singleton' ? 0 : page);
      i32[at + RECORD_BLOCKS + n] = block << 2;
      if (kind !== 'lookup') continue;
      if (this.records === 0) writeDirectory(query.args[n], directory);
      directory += directoryWords(query.entities.pageCount);
    }
    i32[at + stride - 2] = from;
    i32[at + stride - 1] = to;
    this.records++;
    this.words += to - from;
  }

  private free(): void {
    this.heap.free(this.block, this.bytes);
    this.block = this.bytes = 0;
    this.full.length = 0;
    this.invalidate();
  }
}
