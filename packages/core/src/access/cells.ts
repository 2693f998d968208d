import { PAGE_ROWS, PAGE_SHIFT, ROW_MASK, STORAGE_BYTES } from '../memory/layout.js';
import type { Column, Views } from '../memory/views.js';
import type { Definition, Field } from '../schema/definition.js';
import type { Entity } from '../schema/entity.js';
import { encodeText, spells } from '../schema/text.js';
import { type Checked, holdsEntities, LENGTH_BYTES, zeroElement } from '../schema/values.js';

/** The part of a component that is not in the heap, and so exists only on the main thread. */
export interface Sidecar {
  getObject(row: number, field: number): unknown;
  setObject(row: number, field: number, value: unknown): void;
  /** Called before a relation's target is stored. It throws to refuse. `vetted` spares it the search for a cycle. */
  retarget(row: number, to: Entity, vetted: boolean): void;
}

let decoder: TextDecoder | undefined;

/** A typed array takes about 100 bytes, so a field keeps those of this many pages at most. */
const MOST_KEPT_PAGES = 64;
/** Up to this many words, a string is short: it is cleared and compared a word at a time. */
export const SHORT_WORDS: number = 17;

interface KeptPage {
  /** The block that the arrays are windows on. */
  block: number;
  readonly values: unknown[];
  /** For short strings, the stored words that each was made from. Words compare faster than characters. */
  readonly words: Int32Array;
}

/** Matches no block. It has the shape of a real page, so that code which holds either stays monomorphic. */
export const NO_PAGE: KeptPage = { block: -1, values: new Array(1), words: new Int32Array(0) };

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
  /** By field and page, the arrays or strings that loops have read. Each is checked before it is used again. */
  readonly kept: (KeptPage | undefined)[][];
  private readonly keptPages: number[];
  private readonly holdsIds: boolean;
  private readonly sidecar: Sidecar | undefined;
  /** The array or string last made for each field. Code reads the same row's many times over. */
  private readonly latest: unknown[];
  private readonly columnsByBlock = new Map<number, object>();

  constructor(definition: Definition, views: Views, sidecar?: Sidecar) {
    this.definition = definition;
    this.views = views;
    this.sidecar = sidecar;
    this.holdsIds = definition.fields.some(holdsEntities);
    this.latest = definition.fields.map(() => undefined);
    this.kept = definition.fields.map(() => []);
    this.keptPages = definition.fields.map(() => 0);
  }

  read(block: number, row: number, position: number): unknown {
    const { views } = this;
    const field = this.definition.fields[position];
    const address = addressOf(field, block, row);
    switch (field.type.kind) {
      case 'object':
        return this.object(block, row, position);
      case 'array':
      case 'string':
        this.latest[position] = this.renew(this.latest[position], field, block, address);
        return this.latest[position];
      default:
        return fromRaw(field, views[field.storage][address / STORAGE_BYTES[field.storage]] as number);
    }
  }

  /** Reads an `object` field. */
  object(_block: number, row: number, position: number): unknown {
    return this.sidecar?.getObject(row, position);
  }

  /** Reads an array or a string for a loop, which will be back for it in the next frame. */
  keep(block: number, row: number, position: number): unknown {
    const page = this.kept[position][row >> PAGE_SHIFT] ?? this.addPage(position, row);
    if (page === undefined) return this.read(block, row, position);
    const field = this.definition.fields[position];
    const { values, words } = page;
    if (page.block !== block) values.fill(undefined);
    page.block = block;
    const address = addressOf(field, block, row);
    const value = this.renew(values[row & ROW_MASK], field, block, address);
    values[row & ROW_MASK] = value;
    const count = words.length >> PAGE_SHIFT;
    for (let n = 0; n < count; n++) words[(row & ROW_MASK) * count + n] = this.views.i32[address / 4 + n];
    return value;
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
    if (field.type.kind === 'string') {
      this.writeText(field, block, row, value as string);
      return;
    }
    const address = addressOf(field, block, row);
    if (definition.onTargetDestroyed) {
      this.sidecar?.retarget(row, value as Entity, vetted);
      views.f64[address / 8] = value as Entity;
      return;
    }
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
      default:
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

  writeText(field: Field, block: number, row: number, text: string): void {
    const { offset, width } = field;
    const { i32, u8 } = this.views;
    const at = block + (offset >>> 2) + (row & ROW_MASK) * (width >> 2);
    const end = at + (width >> 2);
    // Equal strings are equal bytes, which snapshots and checksums rely on.
    if (end - at > SHORT_WORDS) i32.fill(0, at, end);
    else for (let word = at + 1; word < end; word++) i32[word] = 0;
    const start = at * 4 + LENGTH_BYTES;
    i32[at] = encodeText(text, u8, start) - start;
  }

  /** `known` if it is still the array or string at `address`, and otherwise a new one. */
  private renew(known: unknown, field: Field, block: number, address: number): unknown {
    const { views } = this;
    if (field.type.kind === 'array') {
      if (this.holdsIds && holdsEntities(field)) this.lent.add(block);
      if ((known as Column | undefined)?.byteOffset === address) return known;
      return views.slice(field.storage, address, field.width);
    }
    const start = address + LENGTH_BYTES;
    const end = start + views.u32[address / 4];
    if (known !== undefined && spells(known as string, views.u8, start, end)) return known;
    decoder ??= new TextDecoder('utf-8', { ignoreBOM: true });
    // Browsers' decoders refuse shared memory, so the bytes are copied.
    return decoder.decode(views.u8.slice(start, end));
  }

  private addPage(position: number, row: number): KeptPage | undefined {
    // Singletons and the records of an index have only row 0, for which `latest` is enough.
    if (row === 0 || this.keptPages[position] === MOST_KEPT_PAGES) return undefined;
    this.keptPages[position]++;
    const { type, width } = this.definition.fields[position];
    const words = new Int32Array(type.kind === 'string' && width <= SHORT_WORDS * 4 ? (width / 4) * PAGE_ROWS : 0);
    this.kept[position][row >> PAGE_SHIFT] = { block: 0, values: new Array(PAGE_ROWS), words };
    return this.kept[position][row >> PAGE_SHIFT];
  }
}

function addressOf(field: Field, block: number, row: number): number {
  return block * 4 + field.offset + (row & ROW_MASK) * field.width * STORAGE_BYTES[field.storage];
}
