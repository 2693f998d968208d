import { argumentBit, LISTED_BLOCK, LISTED_BYTES, LISTED_ROW, LISTED_WORDS, moves } from '../access/argument.js';
import { WorkList } from '../execution/work-list.js';
import { RECORD_BLOCKS } from '../kernel/kernel.js';
import { lowestBit } from '../memory/bits.js';
import { HeapBuffer } from '../memory/buffer.js';
import { HEADER_BYTES, IDS, PAGE_ROWS, PAGE_SHIFT, PAGE_WORDS, ROW_MASK, WRITTEN } from '../memory/layout.js';
import { withRoom } from '../memory/room.js';
import type { Query } from '../query/query.js';
import { orderingRelation } from '../query/selection.js';
import type { Store } from '../storage/store.js';
import { findTargets, VisitingOrder } from './order.js';

/** A kernel visits this many positions at once, so a row must not share such a group with its parent. */
const GROUP = 4;
/** The fewest rows between two places at which the work may be cut, and in a stage that is worth a barrier. */
const LEAST_PIECE = 256;
const WIDE_STAGE = 2048;
/** A word of a bitset is shifted in from this end. */
const SIGN = 1 << 31;

/**
 * The work of a system with a `parent` term. Its records are not pages: each has 4,096 positions of the visiting order, and
 * its blocks are lists that say where each position's components are (see access/argument.ts).
 */
export class ListedWork extends WorkList {
  override readonly cuts: number[] = [];
  override readonly barriers: boolean[] = [];
  private readonly order: VisitingOrder;
  private readonly isOrdered: boolean;
  /** The relation of each `parent` argument. */
  private readonly relations: (Store | undefined)[];
  /** The arguments that have a list. */
  private readonly listed: number[];
  private readonly lists: HeapBuffer;
  /** What a position points at where it has no row or lacks the component. Kernels may store rubbish there. */
  private readonly spareBytes: number;
  private readonly subject: string;
  /** For each `parent` argument that the order does not follow, the parent's row by row. */
  private readonly targets: Int32Array[];
  private retargets = -1;
  /** The row at each position, or -1. */
  private rows = new Int32Array(0);

  constructor(query: Query, name: string) {
    super(query, name);
    const { args } = query.selection;
    const ordering = orderingRelation(query.selection);
    this.relations = args.map(({ reach }) => reach?.relation && query.stores.resolve(reach.relation));
    this.isOrdered = ordering !== undefined;
    this.order = new VisitingOrder(query, ordering && query.stores.resolve(ordering));
    this.listed = [...args.keys()].filter((n) => moves(args[n]));
    this.targets = args.map(() => new Int32Array(0));
    this.subject = `The system ${name}`;
    this.lists = new HeapBuffer(this.heap, `the system ${name}`);
    this.spareBytes = Math.max(...this.listed.map((n) => args[n].definition.blockBytes));
    for (const store of this.relations) if (store) this.dependencies.push(store.rows);
  }

  override refresh(since: number): void {
    let retargets = 0;
    for (let n = 0; n < this.relations.length; n++) retargets += this.relations[n]?.relation?.version ?? 0;
    if (retargets !== this.retargets) this.invalidate();
    this.retargets = retargets;
    super.refresh(since);
  }

  override countMatches(): number {
    return this.order.count;
  }

  /** Moves the `written` bits that kernels have set in the lists to the components' own blocks. */
  override finish(): void {
    const { i32 } = this.heap;
    for (let record = 0; this.tracked !== 0 && record < this.records; record++) {
      for (let k = 0; k < this.listed.length; k++) {
        const list = i32[this.recordAt(record) + RECORD_BLOCKS + this.listed[k]] >>> 2;
        for (let word = 0; word < PAGE_WORDS && this.tracked & argumentBit(this.listed[k]); word++) {
          for (let bits = i32[list + WRITTEN + word]; bits !== 0; bits &= bits - 1) {
            const at = list + (word * 32 + lowestBit(bits)) * LISTED_WORDS;
            const row = i32[at + LISTED_ROW] & ROW_MASK;
            i32[(i32[at + LISTED_BLOCK] >>> 2) + WRITTEN + (row >> 5)] |= 1 << row;
          }
          i32[list + WRITTEN + word] = 0;
        }
      }
    }
  }

  override dispose(): void {
    super.dispose();
    this.lists.dispose();
  }

  protected override build(since: number): void {
    const { listed, relations, targets, order } = this;
    this.invalidate();
    order.list(since, this.subject);
    for (let n = 0; n < relations.length; n++) {
      const relation = relations[n];
      if (relation === undefined || relation === order.relation) continue;
      targets[n] = withRoom(targets[n], this.query.entities.top);
      findTargets(relation, order.rows, order.count, targets[n]);
    }
    const positions = this.arrange();
    const records = Math.ceil(positions / PAGE_ROWS);
    const recordBytes = (listed.length + 1) * LISTED_BYTES;
    const spare = records === 0 ? 0 : this.lists.reserve(this.spareBytes + records * recordBytes);
    this.startRecords(records);
    for (let record = 0; record < records; record++) {
      const ids = (spare + this.spareBytes + record * recordBytes) >>> 2;
      const [at, length] = [this.recordAt(record), Math.min(PAGE_ROWS, positions - record * PAGE_ROWS)];
      this.listIds(at, ids, record * PAGE_ROWS, length);
      this.addRecord(record, ids, length >> 5);
      for (let k = 0; k < listed.length; k++) {
        const list = ids + ((k + 1) * LISTED_BYTES) / 4;
        this.listBlocks(listed[k], list, spare, record * PAGE_ROWS, length);
        this.heap.i32[at + RECORD_BLOCKS + listed[k]] = list << 2;
      }
    }
  }

  /** Gives each row its position, notes where the work may be cut, and returns how many positions there are. */
  private arrange(): number {
    const { order, cuts, barriers, isOrdered } = this;
    const { count, stages, parents, rows: sorted } = order;
    this.rows = withRoom(this.rows, count * (GROUP + 1) + 32);
    const { rows } = this;
    // Threads must not share a word of a bitset. In a stage they must not share a page either, or its order would be lost.
    const unitShift = isOrdered ? PAGE_SHIFT : 5;
    let position = 0;
    let pieces = 0;
    let wasWide = false;
    for (let from = 0, to = 0; from < count; from = to) {
      while (to < count && stages[sorted[to]] === stages[sorted[from]]) to++;
      const isWide = !isOrdered || to - from >= WIDE_STAGE;
      for (let n = from, lastCut = from; n < to; n++) {
        const row = sorted[n];
        const waits = n === from && n > 0 && (isWide || wasWide);
        if (waits || (isWide && n - lastCut >= LEAST_PIECE && row >> unitShift !== sorted[n - 1] >> unitShift)) {
          while (position & 31) rows[position++] = -1;
          cuts[pieces] = position >> 5;
          barriers[pieces++] = waits;
          lastCut = n;
        }
        for (let other = position & -GROUP, parent = parents[row]; other < position && parent >= 0; other++) {
          if (rows[other] === parent) while (position % GROUP) rows[position++] = -1;
        }
        rows[position++] = row;
      }
      wasWide = isWide;
    }
    while (position & 31) rows[position++] = -1;
    cuts.length = barriers.length = pieces;
    return position;
  }

  /** Fills a record's matches, and a block with the ids of its positions. */
  private listIds(record: number, ids: number, first: number, length: number): void {
    const { i32, f64 } = this.heap;
    const { rows } = this;
    const { blocks } = this.query.entities.rows;
    for (let n = 0, bits = 0; n < length; n++) {
      const row = rows[first + n];
      f64[(ids >> 1) + IDS + n] = row < 0 ? 0 : f64[(blocks[row >> PAGE_SHIFT] >> 1) + IDS + (row & ROW_MASK)];
      bits = (bits >>> 1) | (~row & SIGN);
      i32[record + (n >> 5)] = bits;
    }
  }

  private listBlocks(argument: number, list: number, spare: number, first: number, length: number): void {
    const { i32 } = this.heap;
    const { rows, order } = this;
    const relation = this.relations[argument];
    const targets = relation && (relation === order.relation ? order.parents : this.targets[argument]);
    const { blocks } = this.query.args[argument].rows;
    i32.fill(0, list, list + HEADER_BYTES / 4);
    for (let n = 0, bits = 0; n < length; n++) {
      let row = rows[first + n];
      if (targets !== undefined && row >= 0) row = targets[row];
      const block = row < 0 ? 0 : blocks[row >> PAGE_SHIFT];
      const isThere = block !== 0 && (i32[block + ((row & ROW_MASK) >> 5)] & (1 << row)) !== 0;
      i32[list + n * LISTED_WORDS + LISTED_BLOCK] = isThere ? block << 2 : spare;
      i32[list + n * LISTED_WORDS + LISTED_ROW] = isThere ? row : 0;
      bits = (bits >>> 1) | (isThere ? SIGN : 0);
      i32[list + (n >> 5)] = bits;
    }
  }
}
