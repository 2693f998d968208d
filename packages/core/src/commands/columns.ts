import { isScalar } from '../access/field-source.js';
import { PAGE_SHIFT, ROW_MASK, STORAGE_BYTES } from '../memory/layout.js';
import type { Views } from '../memory/views.js';
import { NULL_ENTITY } from '../schema/entity.js';
import type { StorageKind } from '../schema/field-types.js';
import { holdsEntities } from '../schema/values.js';
import type { Store } from '../storage/store.js';
import { ABSENT, type LogReader } from './log.js';

interface Column {
  readonly storage: StorageKind;
  /** Where it starts in a block, in elements. */
  readonly offset: number;
  /** Elements in four bytes, which is the unit of a block's address. */
  readonly scale: number;
  /** An array's length, or 0 for a field of one number. */
  readonly length: number;
  readonly holdsEntities: boolean;
  /** Whether it is one word that can be stored without telling anyone, whatever the other fields are. */
  readonly isScalar: boolean;
}

/** A store as commands see it: it copies a command's words straight into the columns, which round or wrap them. */
export class Columns {
  readonly store: Store;
  /** Whether all values are in the words, and storing them tells nobody. Otherwise no method here may be called. */
  readonly areRaw: boolean;
  /** Whether, besides, each field is one word. Only then may `writeMany` be called. */
  readonly areScalar: boolean;
  readonly list: readonly Column[];

  constructor(store: Store) {
    const { fields } = store.definition;
    this.store = store;
    this.areRaw =
      !store.relation &&
      fields.every(({ type, storage }) => !/^(string|object)$/.test(type.kind) && !/^[iu]64$/.test(storage));
    this.areScalar = this.areRaw && fields.every(({ type }) => type.kind !== 'array');
    this.list = [...fields].map((field) => ({
      storage: field.storage,
      offset: field.offset / STORAGE_BYTES[field.storage],
      scale: 4 / STORAGE_BYTES[field.storage],
      length: field.type.kind === 'array' ? field.width : 0,
      holdsEntities: holdsEntities(field),
      isScalar: isScalar(store.definition, field),
    }));
  }

  /** Reads one command's values into a row whose page has its block. */
  write(row: number, reader: LogReader): void {
    const { list, store } = this;
    const block = store.rows.blocks[row >> PAGE_SHIFT];
    for (let n = 0; n < list.length; n++) {
      const { storage, offset, scale, length, holdsEntities } = list[n];
      const width = length || 1;
      const absent = length > 0 && reader.word() === ABSENT;
      for (let at = block * scale + offset + (row & ROW_MASK) * width, end = at + width; at < end; at++) {
        if (absent) storeElement(store.heap, storage, at, holdsEntities ? NULL_ENTITY : 0);
        else storeElement(store.heap, storage, at, holdsEntities ? reader.entity() : reader.word());
      }
    }
  }

  /**
   * Gives each of `count` rows of a page, counted from its first, the values that begin at `words[starts[n] + first]`.
   * Their ids must be real ones.
   */
  writeMany(
    page: number,
    rows: Int32Array,
    count: number,
    words: Float64Array,
    starts: Int32Array,
    first: number,
  ): void {
    const { heap, rows: table } = this.store;
    for (let field = 0; field < this.list.length; field++) {
      const { storage, offset, scale } = this.list[field];
      const word = first + field;
      // The commonest kinds have loops with no choice in them.
      if (storage === 'f32') {
        const { f32 } = heap;
        for (let n = 0, at = table.blocks[page] + offset; n < count; n++) f32[at + rows[n]] = words[starts[n] + word];
      } else if (storage === 'i32') {
        const { i32 } = heap;
        for (let n = 0, at = table.blocks[page] + offset; n < count; n++) i32[at + rows[n]] = words[starts[n] + word];
      } else {
        const at = table.blocks[page] * scale + offset;
        for (let n = 0; n < count; n++) storeElement(heap, storage, at + rows[n], words[starts[n] + word]);
      }
    }
  }
}

/** Each store here meets one kind of array. Signed and unsigned integers wrap to the same bits. */
export function storeElement(views: Views, storage: StorageKind, at: number, value: number): void {
  if (storage === 'f32') views.f32[at] = value;
  else if (storage === 'f64') views.f64[at] = value;
  else if (storage === 'i32' || storage === 'u32') views.i32[at] = value;
  else if (storage === 'u8' || storage === 'i8') views.u8[at] = value;
  else views.u16[at] = value;
}
