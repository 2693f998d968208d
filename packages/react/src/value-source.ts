import {
  type Definition,
  PAGE_SHIFT,
  ROW_MASK,
  STORAGE_BYTES,
  type Store,
  type World,
} from '../../core/src/internal.js';
import type { Source } from './subscriptions.js';

/** Where a definition's fields are in a block, and how many words or bytes each has in a row. */
interface Shape {
  /** Pairs of a column's start and a row's length: in words for fields that fill whole ones, and in bytes for the others. */
  readonly words: Int32Array;
  readonly bytes: Int32Array;
  readonly length: number;
  /** The positions of the `object` fields. */
  readonly objects: readonly number[];
}

const shapes = new WeakMap<Definition, Shape>();

function shapeOf(definition: Definition): Shape {
  const known = shapes.get(definition);
  if (known) return known;
  const columns = definition.fields.map(({ offset, width, storage }) => [offset, width * STORAGE_BYTES[storage]]);
  const words = columns.filter(([, size]) => size % 4 === 0).map(([offset, size]) => [offset / 4, size / 4]);
  const bytes = columns.filter(([, size]) => size % 4 !== 0);
  const shape = {
    words: Int32Array.from(words.flat()),
    bytes: Int32Array.from(bytes.flat()),
    length: [...words, ...bytes].reduce((sum, [, size]) => sum + size, 0),
    objects: definition.fields.flatMap(({ type }, position) => (type.kind === 'object' ? position : [])),
  };
  shapes.set(definition, shape);
  return shape;
}

/** One entity's component, or a singleton. It compares the stored bytes, which is far cheaper than decoding them. */
export class ValueSource implements Source<object | undefined> {
  value: object | undefined = undefined;
  private readonly world: World;
  private readonly definition: Definition;
  private readonly entity: number;
  private readonly shape: Shape;
  /** The words and then the bytes that `value` was made from, and its objects. */
  private readonly seen: number[];
  private readonly objects: unknown[] = [];
  /** Absent until the program has used the component. A hook must not change what `components()` lists. */
  private store: Store | undefined = undefined;
  private row = -1;
  private touched = -1;

  constructor(world: World, definition: Definition, entity: number) {
    this.world = world;
    this.definition = definition;
    this.entity = entity;
    this.shape = shapeOf(definition);
    this.seen = new Array(this.shape.length).fill(0);
    if (definition.kind === 'singleton') this.store = world.stores.resolve(definition);
    this.refresh();
  }

  refresh(): void {
    this.store ??= this.world.stores.find(this.definition);
    const { store } = this;
    if (store === undefined) return;
    if (store.rows.touched !== this.touched) this.locate(store);
    if (this.row < 0) this.value = undefined;
    else if (this.takeChanges(store) || this.value === undefined) this.copy(store);
  }

  private locate({ rows, entities }: Store): void {
    const row = this.definition.kind === 'singleton' ? 0 : entities.find(this.entity);
    this.row = row >= 0 && rows.has(row) ? row : -1;
    this.touched = rows.touched;
  }

  /** Notes what is stored now, and returns whether it differs from before. */
  private takeChanges(store: Store): boolean {
    const { seen, objects, row, shape } = this;
    const { words, bytes } = shape;
    const { i32, u8 } = store.heap;
    const block = store.rows.blocks[row >> PAGE_SHIFT];
    let difference = 0;
    let at = 0;
    for (let n = 0; n < words.length; n += 2) {
      const first = block + words[n] + (row & ROW_MASK) * words[n + 1];
      for (let k = 0; k < words[n + 1]; k++, at++) {
        difference |= seen[at] ^ i32[first + k];
        seen[at] = i32[first + k];
      }
    }
    for (let n = 0; n < bytes.length; n += 2) {
      const first = block * 4 + bytes[n] + (row & ROW_MASK) * bytes[n + 1];
      for (let k = 0; k < bytes[n + 1]; k++, at++) {
        difference |= seen[at] ^ u8[first + k];
        seen[at] = u8[first + k];
      }
    }
    for (let n = 0; n < shape.objects.length; n++) {
      const object = store.getObject(row, shape.objects[n]);
      difference |= +!Object.is(object, objects[n]);
      objects[n] = object;
    }
    return difference !== 0;
  }

  private copy(store: Store): void {
    const values = store.readAll(this.row);
    this.value = Object.fromEntries(this.definition.fields.map(({ name }, position) => [name, values[position]]));
  }
}
