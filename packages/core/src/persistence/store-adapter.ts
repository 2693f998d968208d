import { Cells } from '../access/cells.js';
import { STORAGE_BYTES } from '../memory/layout.js';
import { Views } from '../memory/views.js';
import type { Definition, Field } from '../schema/definition.js';
import type { Entity } from '../schema/entity.js';
import { LENGTH_BYTES } from '../schema/values.js';
import type { Store } from '../storage/store.js';
import type { World } from '../world/world.js';
import { addressOf, gather } from './column-copy.js';
import type { Change, Column, ComponentStorage, Spans } from './interfaces.js';
import { countRows, forEachRow } from './spans.js';

export function cellBytes({ width, storage }: Field): number {
  return width * STORAGE_BYTES[storage];
}

/** Every `ComponentStorage` is a `StoreAdapter`. */
export function storeOf(storage: ComponentStorage): Store {
  return (storage as StoreAdapter).store;
}

export class StoreAdapter implements ComponentStorage {
  readonly store: Store;
  private readonly world: World;

  constructor(world: World, store: Store) {
    this.world = world;
    this.store = store;
  }

  get definition(): Definition {
    return this.store.definition;
  }

  get size(): number {
    return this.store.rows.count;
  }

  get required(): readonly Definition[] {
    return this.store.required;
  }

  get isAcyclic(): boolean {
    return !!this.store.relation?.acyclic;
  }

  readColumn(field: Field, spans: Spans, out: Uint8Array): void {
    gather(this.store.rows, spans, field.offset, cellBytes(field), out);
  }

  stringLengths({ offset, width }: Field, spans: Spans): Uint32Array {
    const { rows, heap } = this.store;
    const lengths = new Uint32Array(countRows(spans));
    forEachRow(spans, (row, n) => {
      lengths[n] = heap.u32[addressOf(rows, offset, width, row) / 4];
    });
    return lengths;
  }

  readStrings({ offset, width }: Field, spans: Spans, lengths: Uint32Array, out: Uint8Array): void {
    const { rows } = this.store;
    const { u8 } = this.store.heap;
    let next = 0;
    forEachRow(spans, (row, n) => {
      let at = addressOf(rows, offset, width, row) + LENGTH_BYTES;
      for (const end = at + lengths[n]; at < end; at++) out[next++] = u8[at];
    });
  }

  defaultCells(): Uint8Array[] {
    const { definition } = this;
    const cells = new Cells(definition, new Views(undefined, new ArrayBuffer(definition.blockBytes)));
    for (const [position, field] of definition.fields.entries()) cells.write(0, 0, position, field.default);
    return definition.fields.map((field) => cells.views.u8.subarray(field.offset, field.offset + cellBytes(field)));
  }

  entities(): Entity[] {
    return this.world.entities.list(this.store.rows);
  }

  find(entity: Entity): number {
    return this.store.find(entity);
  }

  has(row: number): boolean {
    return this.store.rows.has(row);
  }

  read(row: number, position: number): unknown {
    return this.store.read(row, position);
  }

  readObject(row: number, position: number): unknown {
    return this.store.getObject(row, position);
  }

  differs(row: number, columns: readonly Column[], n: number): boolean {
    const { store } = this;
    const { fields } = store.definition;
    for (let position = 0; position < fields.length; position++) {
      const column = columns[position];
      if (Array.isArray(column)) {
        if (!Object.is(column[n], store.read(row, position))) return true;
        continue;
      }
      const { storage, offset, width } = fields[position];
      const size = STORAGE_BYTES[storage];
      const stored = store.heap[storage];
      const at = addressOf(store.rows, offset, width * size, row) / size;
      for (let each = 0; each < width; each++) if (!Object.is(stored[at + each], column[n * width + each])) return true;
    }
    return false;
  }

  write(row: number, values: unknown[]): void {
    this.store.writeAll(row, values);
  }

  add(entity: Entity, row: number, values: unknown[]): void {
    this.store.attach(entity, row, values);
  }

  remove(entity: Entity, row: number): void {
    this.world.teardown.remove(entity, row, this.store);
  }

  targetOf(entity: Entity): Entity {
    return this.store.targetOf(entity);
  }

  sourcesOf(target: Entity): Entity[] {
    return this.store.relation?.sourcesOf(target) ?? [];
  }

  hasListeners(change: Change): boolean {
    return !!this.store.signals[change]?.size;
  }
}
