import { PAGE_ROWS, ROW_MASK, STORAGE_BYTES } from '../memory/layout.js';
import type { Column, Views } from '../memory/views.js';
import type { Definition, Field } from '../schema/definition.js';
import type { Entity } from '../schema/entity.js';
import { type Checked, holdsEntities, LENGTH_BYTES, zeroElement } from '../schema/values.js';

/** The part of a component that is not in the heap, and so exists only on the main thread. */
export interface Sidecar {
  getObject(row: number, field: number): unknown;
  setObject(row: number, field: number, value: unknown): void;
  /** Called before a relation's target is stored. It throws to refuse. `vetted` spares it the search for a cycle. */
  retarget(row: number, from: Entity, to: Entity, vetted: boolean): void;
}

let codecs: [TextEncoder, TextDecoder] | undefined;

function textCodecs(): [TextEncoder, TextDecoder] {
  codecs ??= [new TextEncoder(), new TextDecoder('utf-8', { ignoreBOM: true })];
  return codecs;
}

/** The number that stands for a checked value of a one-element field. */
export function toRaw({ type }: Field, value: unknown): number {
  if (type.kind === 'enum') return type.values.indexOf(value as string);
  return type.kind === 'bool' ? +(value as boolean) : (value as number);
}

export function fromRaw({ type }: Field, raw: number): unknown {
  if (type.kind === 'enum') return type.values[raw];
  return type.kind === 'bool' ? raw !== 0 : raw;
}

/** Reads and writes any field of one definition in one heap, on any thread. Generated code is a shortcut past it. */
export class Cells {
  readonly definition: Definition;
  readonly views: Views;
  /** The blocks whose ids have been handed out as typed arrays, which cannot refuse a store. Whoever checks them clears it. */
  readonly lent = new Set<number>();
  private readonly holdsIds: boolean;
  private readonly sidecar: Sidecar | undefined;
  /** The array last made for each array field. Code reads the same row's array many times over. */
  private readonly arrays: (Column | undefined)[];
  private readonly columnsByBlock = new Map<number, object>();

  constructor(definition: Definition, views: Views, sidecar?: Sidecar) {
    this.definition = definition;
    this.views = views;
    this.sidecar = sidecar;
    this.holdsIds = definition.fields.some(holdsEntities);
    this.arrays = definition.fields.map(() => undefined);
  }

  read(block: number, row: number, position: number): unknown {
    const { views } = this;
    const field = this.definition.fields[position];
    const address = addressOf(field, block, row);
    switch (field.type.kind) {
      case 'object':
        return this.sidecar?.getObject(row, position);
      case 'array':
        if (this.holdsIds && holdsEntities(field)) this.lent.add(block);
        if (this.arrays[position]?.byteOffset !== address) {
          this.arrays[position] = views.slice(field.storage, address, field.width);
        }
        return this.arrays[position];
      case 'string': {
        const start = address + LENGTH_BYTES;
        // Browsers' text codecs refuse shared memory, so the bytes are copied in both directions.
        return textCodecs()[1].decode(views.u8.slice(start, start + views.u32[address / 4]));
      }
      default:
        return fromRaw(field, views[field.storage][address / STORAGE_BYTES[field.storage]] as number);
    }
  }

  /** A copy of every field. */
  readAll(block: number, row: number): Checked {
    return this.definition.fields.map((field, position) => {
      const value = this.read(block, row, position);
      return field.type.kind === 'array' ? (value as Column).slice() : value;
    });
  }

  /** Stores a checked value. An array given `undefined` is cleared. */
  write(block: number, row: number, position: number, value: unknown, vetted = false): void {
    const { views, definition } = this;
    const field = definition.fields[position];
    const address = addressOf(field, block, row);
    const column = views[field.storage] as Column;
    const index = address / STORAGE_BYTES[field.storage];
    switch (field.type.kind) {
      case 'object':
        this.sidecar?.setObject(row, position, value);
        break;
      case 'array':
        if (value === undefined) column.fill(zeroElement(field) as number, index, index + field.width);
        else column.set(value as Column, index);
        break;
      case 'string': {
        const bytes = textCodecs()[0].encode(value as string);
        views.u32[address / 4] = bytes.length;
        views.u8.set(bytes, address + LENGTH_BYTES);
        // Equal strings are equal bytes, which snapshots and checksums rely on.
        views.u8.fill(0, address + LENGTH_BYTES + bytes.length, address + field.width);
        break;
      }
      default:
        if (definition.onTargetDestroyed) this.sidecar?.retarget(row, column[index] as Entity, value as Entity, vetted);
        column[index] = toRaw(field, value);
    }
  }

  /** A block's columns by field name, as `chunks` hands them out. */
  columns(block: number): object {
    if (this.holdsIds) this.lent.add(block);
    let columns = this.columnsByBlock.get(block);
    if (columns === undefined) {
      const entries = this.definition.fields
        .filter(({ type }) => type.kind !== 'string' && type.kind !== 'object')
        .map(({ name, storage, offset, width }) => [
          name,
          this.views.slice(storage, block * 4 + offset, PAGE_ROWS * width),
        ]);
      columns = Object.freeze(Object.fromEntries(entries)) as object;
      this.columnsByBlock.set(block, columns);
    }
    return columns;
  }
}

function addressOf(field: Field, block: number, row: number): number {
  return block * 4 + field.offset + (row & ROW_MASK) * field.width * STORAGE_BYTES[field.storage];
}
