import { isScalar } from '../access/field-source.js';
import type { StorageKind } from '../memory/layout.js';
import { PAGE_SHIFT, ROW_MASK, STORAGE_BYTES } from '../memory/layout.js';
import type { Views } from '../memory/views.js';
import { type Field, hasObjectField } from '../schema/definition.js';
import { NULL_ENTITY } from '../schema/entity.js';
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
  /** Set for a string. */
  readonly text: Field | undefined;
  /** Whether its words are positions in the log's refs. */
  readonly hasRefs: boolean;
}

/** A store as commands see it: it copies a command's words straight into the columns, which round or wrap them. */
export class Columns {
  readonly store: Store;
  /** Whether the log has all values, with no default left to make. Only then may `write` be called. */
  readonly areRaw: boolean;
  /** Whether, besides, each field is one word. Only then may `writeMany` be called. */
  readonly areScalar: boolean;
  readonly list: readonly Column[];

  constructor(store: Store) {
    const { fields } = store.definition;
    this.store = store;
    this.areRaw = !hasObjectField(store.definition);
    this.areScalar = fields.every((field) => isScalar(store.definition, field));
    this.list = [...fields].map((field) => ({
      storage: field.storage,
      offset: field.offset / STORAGE_BYTES[field.storage],
      scale: 4 / STORAGE_BYTES[field.storage],
      length: field.type.kind === 'array' ? field.width : 0,
      holdsEntities: holdsEntities(field),
      isScalar: isScalar(store.definition, field),
      text: field.type.kind === 'string' ? field : undefined,
      hasRefs: /^(string|object)$/.test(field.type.kind) || /^[iu]64$/.test(field.storage),
    }));
  }

  /** Whether the command's values, which begin with the word `first`, can be neither dropped nor refused. */
  accepts(first: number, reader: LogReader): boolean {
    const { relation, entities } = this.store;
    if (relation === undefined || first === NULL_ENTITY) return true;
    return !relation.acyclic && entities.find(reader.real(first)) >= 0;
  }

  /** Reads one command's values into a row whose page has its block. */
  write(row: number, reader: LogReader): void {
    const block = this.store.rows.blocks[row >> PAGE_SHIFT];
    for (let field = 0; field < this.list.length; field++) this.writeField(field, block, row, reader);
  }

  /** Reads one field's value into a row. Unlike `write`, it serves any component. */
  writeField(field: number, block: number, row: number, reader: LogReader): void {
    const { store } = this;
    const { storage, offset, scale, length, holdsEntities, isScalar, text, hasRefs } = this.list[field];
    if (isScalar) {
      const at = block * scale + offset + (row & ROW_MASK);
      storeElement(store.heap, storage, at, holdsEntities ? reader.entity() : reader.word());
    } else if (text !== undefined) {
      store.cells.writeText(text, block, row, reader.refAt(reader.word()) as string);
    } else if (store.relation) {
      const target = reader.entity();
      store.relation.link(store.entities.idAt(row), target);
      store.heap.f64[(block >> 1) + offset + (row & ROW_MASK)] = target;
    } else if (hasRefs) {
      store.cells.write(block, row, field, reader.value(store.definition.fields[field]));
    } else {
      const absent = reader.word() === ABSENT;
      for (let at = block * scale + offset + (row & ROW_MASK) * length, end = at + length; at < end; at++) {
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
function storeElement(views: Views, storage: StorageKind, at: number, value: number): void {
  if (storage === 'f32') views.f32[at] = value;
  else if (storage === 'f64') views.f64[at] = value;
  else if (storage === 'i32' || storage === 'u32') views.i32[at] = value;
  else if (storage === 'u8' || storage === 'i8') views.u8[at] = value;
  else views.u16[at] = value;
}
