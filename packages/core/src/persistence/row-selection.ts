import { runEnd } from '../memory/bits.js';
import { PAGE_ROWS, PAGE_WORDS } from '../memory/layout.js';
import type { EntityLike } from '../schema/entity.js';
import type { Entities } from '../storage/entities.js';
import type { ComponentStorage, EntitySelection, Spans } from './interfaces.js';
import { storeOf } from './store-adapter.js';

export class RowSelection implements EntitySelection {
  private readonly entities: Entities;
  /** For each page that has any, a bit for each chosen row. Absent when all entities are chosen. */
  private readonly chosen: Map<number, Int32Array> | undefined;
  private readonly epoch: number;
  private readonly mask = new Int32Array(PAGE_WORDS);

  constructor(entities: Entities, chosen: Iterable<EntityLike> | undefined) {
    this.entities = entities;
    this.chosen = chosen === undefined ? undefined : bitsOf(entities, [...chosen]);
    this.epoch = entities.space.epoch;
  }

  spans(storage?: ComponentStorage): Spans {
    const { chosen, mask, entities } = this;
    const table = storage ? storeOf(storage).rows : entities.rows;
    const { i32 } = table.heap;
    const spans: Spans = [];
    for (let page = 0, pages = entities.pageCount; page < pages; page++) {
      const block = table.occupiedBlock(page);
      const bits = chosen?.get(page);
      if (block === 0 || (chosen && !bits)) continue;
      for (let word = 0; word < PAGE_WORDS; word++) mask[word] = i32[block + word] & (bits ? bits[word] : -1);
      for (let start = runEnd(mask, 0, 0, PAGE_ROWS, 0); start < PAGE_ROWS; ) {
        const end = runEnd(mask, 0, start, PAGE_ROWS, 1);
        spans.push(page * PAGE_ROWS + start, end - start);
        start = runEnd(mask, 0, end, PAGE_ROWS, 0);
      }
    }
    return spans;
  }

  narrow(set: Uint32Array): Uint32Array {
    if (!this.chosen) return set;
    const pairs: number[] = [];
    for (let n = 0; n < set.length; n += 2) {
      const bits = set[n + 1] & (this.chosen.get(Math.floor(set[n] / PAGE_WORDS))?.[set[n] % PAGE_WORDS] ?? 0);
      if (bits !== 0) pairs.push(set[n], bits);
    }
    return new Uint32Array(pairs);
  }

  isCurrent(storages: readonly ComponentStorage[]): boolean {
    const tables = [this.entities.rows, ...storages.map((storage) => storeOf(storage).rows)];
    return tables.every((table) => table.touched <= this.epoch);
  }
}

function bitsOf(entities: Entities, list: readonly EntityLike[]): Map<number, Int32Array> {
  const chosen = new Map<number, Int32Array>();
  for (const entity of list) {
    const row = entities.locate(entity);
    const page = Math.floor(row / PAGE_ROWS);
    const bits = chosen.get(page) ?? new Int32Array(PAGE_WORDS);
    bits[(row % PAGE_ROWS) >> 5] |= 1 << row;
    chosen.set(page, bits);
  }
  return chosen;
}
