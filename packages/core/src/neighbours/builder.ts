import type { GrowingBlock } from '../memory/buffer.js';
import { withRoom } from '../memory/room.js';
import { Query } from '../query/query.js';
import { INDEX_MASK } from '../schema/entity.js';
import type { Stores } from '../storage/stores.js';
import { gridBytes, openGrid, sumBuckets } from './grid.js';
import * as slot from './layout.js';
import { Members } from './members.js';
import { type Passes, passesFor } from './passes.js';

/** After copying this many, the passes have earned the cost of being compiled again for this index alone. */
const HOT_MEMBERS = 500_000;

/** Copies a registry's entities into an index (see layout.ts). */
export class IndexBuilder {
  readonly query: Query;
  readonly members: Members;
  /** In bytes. */
  address = 0;
  /** The values of `object` fields, by part, field and record. */
  readonly objects: (unknown[] | undefined)[][];
  private readonly layout: slot.IndexLayout;
  private readonly memory: GrowingBlock;
  private passes: Passes | undefined = undefined;
  /** The sizes of the two memories, summed, when the passes were made; and how many members they have copied since. */
  private boundBytes = 0;
  private heat = 0;
  /** Where each member's record goes. */
  private positions = new Int32Array(0);

  constructor(stores: Stores, layout: slot.IndexLayout, memory: GrowingBlock) {
    this.query = new Query(stores, layout.selection);
    this.members = new Members(this.query);
    this.objects = this.query.args.map((store) => store.objects.map((objects) => objects && []));
    this.layout = layout;
    this.memory = memory;
  }

  build(): void {
    const { query, members, memory } = this;
    const { stride, grid } = this.layout;
    members.refresh();
    const { count, words, bits } = members;
    const recordBytes = (count + 1) * stride;
    const extraBytes = grid ? gridBytes(grid, count) : words * 4;
    this.address = memory.reserve(slot.INDEX_HEADER_BYTES + recordBytes + extraBytes);
    this.positions = withRoom(this.positions, count);
    const { positions } = this;
    const passes = this.currentPasses();
    const { views } = memory;
    const { i32 } = views;
    const header = this.address >>> 2;
    const records = this.address + slot.INDEX_HEADER_BYTES;
    const extra = records + recordBytes;
    this.describe(header, records, extra - stride);
    if (grid) {
      openGrid(grid, count, views, header, extra);
      passes.count(query.args, members, positions, header);
      sumBuckets(views, header);
    } else {
      i32[header + slot.INDEX_COUNT] = count;
      i32[header + slot.INDEX_MEMBERS] = extra;
      for (let word = 0; word < words; word++) i32[(extra >>> 2) + word] = bits[word];
    }
    passes.copy(query.args, members, positions, header);
    this.copyObjects();
  }

  private currentPasses(): Passes {
    const { heap } = this.query.entities;
    const { views } = this.memory;
    const bytes = heap.bytes + views.bytes;
    if (bytes !== this.boundBytes) this.heat = 0;
    const wasHot = this.heat >= HOT_MEMBERS;
    if (!wasHot) this.heat += this.members.count;
    const isHot = this.heat >= HOT_MEMBERS;
    if (!this.passes || bytes !== this.boundBytes || isHot !== wasHot)
      this.passes = passesFor(this.layout, heap, views, isHot);
    this.boundBytes = bytes;
    return this.passes;
  }

  /** Writes the header and the blank record. */
  private describe(header: number, records: number, blank: number): void {
    const { stride, parts } = this.layout;
    const { i32, f64, u8 } = this.memory.views;
    i32[header + slot.INDEX_RECORDS] = records;
    i32[header + slot.INDEX_BLANK] = blank;
    i32[header + slot.INDEX_STRIDE] = stride;
    f64[header / 2 + slot.INDEX_EDITION] = ++this.query.entities.space.editions;
    for (let lanes = 0; lanes < 32; lanes++) {
      let at = header + slot.INDEX_PACKINGS + lanes * 4;
      for (let lane = 0; lane < 4; lane++) if (lanes & (1 << lane)) i32[at++] = (lane + (lanes >> 4) * 4) * stride;
    }
    u8.fill(0, blank, blank + stride);
    i32[blank >>> 2] = INDEX_MASK;
    i32[(blank + slot.OWNER_VERSION) >>> 2] = -1;
    for (let part = 0; part < parts.length; part++) {
      const { fields } = parts[part].definition;
      for (let n = 0; n < fields.length; n++) {
        const at = blank + fields[n].offset;
        if (fields[n].type.kind[0] === 'f') u8.fill(0xff, at, at + slot.bytesOf(fields[n]));
      }
    }
  }

  private copyObjects(): void {
    const { objects, positions, query } = this;
    const { count, rows } = this.members;
    for (let part = 0; part < objects.length; part++) {
      for (let field = 0; field < objects[part].length; field++) {
        const values = objects[part][field];
        if (values === undefined) continue;
        values.length = count;
        for (let n = 0; n < count; n++) values[positions[n]] = query.args[part].getObject(rows[n], field);
      }
    }
  }
}
