import { hashedString } from '../../../base/src/index.js';
import type { Definition, Field, Registry } from '../../../core/src/index.js';
import {
  type ComponentStorage,
  defaultOf,
  forEachRow,
  type RegistryStorage,
  type Spans,
  STORAGE_BYTES,
  storageOf,
} from '../../../core/src/persistence/index.js';
import { type Codecs, FieldCodec } from '../codecs.js';
import { schemaText } from '../format/schema-text.js';
import { NAN_32, NAN_64_HIGH } from './nan.js';
import { Selection, type SnapshotOptions } from './selection.js';

// Each pair of an entity and a component is hashed alone, in two lanes of 32 bits, and the hashes are added up. A sum
// has no order, so rows may lie anywhere. Peers compare checksums, so these steps stay as they are in every release.

function stirLow(state: number, word: number): number {
  const product = Math.imul(state ^ word, 0x9e3779b1);
  return product ^ (product >>> 15);
}

function stirHigh(state: number, word: number): number {
  const product = Math.imul((state + word) | 0, 0x85ebca77);
  return product ^ (product >>> 13);
}

/** Columns are copied out and hashed this many rows at a time, so that a copy is still in the cache when it is read. */
const BATCH_ROWS = 4096;

/** Regroups spans into lists of at most `BATCH_ROWS` rows. */
function forEachBatch(spans: Spans, visit: (batch: Spans, rows: number) => void): void {
  let batch: Spans = [];
  let rows = 0;
  for (let n = 0; n < spans.length; n += 2) {
    for (let row = spans[n], end = row + spans[n + 1]; row < end; ) {
      const count = Math.min(end - row, BATCH_ROWS - rows);
      batch.push(row, count);
      row += count;
      rows += count;
      if (rows < BATCH_ROWS) continue;
      visit(batch, rows);
      batch = [];
      rows = 0;
    }
  }
  if (rows > 0) visit(batch, rows);
}

/** The hashes of one batch of rows while its columns are folded in, and the sum of all finished rows. */
class Digest {
  private readonly lows = new Int32Array(BATCH_ROWS);
  private readonly highs = new Int32Array(BATCH_ROWS);
  private copy: Uint8Array = new Uint8Array(0);
  private copyWords: Int32Array = new Int32Array(0);
  private rows = 0;
  low = 0;
  high = 0;

  beginSingleton(seed: number): void {
    this.rows = 1;
    this.lows[0] = this.highs[0] = seed;
  }

  /** Starts each row from the seed and its entity's id, which `read` copies out. An id is never NaN. */
  begin(rows: number, seed: number, read: (out: Uint8Array) => void): void {
    this.rows = rows;
    read(this.roomFor(8));
    const { lows, highs, copyWords: words } = this;
    const start = seed | 0;
    for (let row = 0; row < rows; row++) {
      const bottom = words[2 * row];
      const top = words[2 * row + 1];
      lows[row] = stirLow(stirLow(start, bottom), top);
      highs[row] = stirHigh(stirHigh(start, bottom), top);
    }
  }

  /** Folds in the batch's cells of a field, which `read` copies out. */
  field({ type, storage, width }: Field, read: (out: Uint8Array) => void): void {
    const size = width * STORAGE_BYTES[storage];
    read(this.roomFor(size));
    if (storage === 'f64') this.doubles(this.copyWords, width);
    else if (size % 4 === 0) this.words(this.copyWords, size / 4, storage === 'f32' ? 0x7f800000 : 0x7fffffff);
    else this.bytes(this.copy, size, type.kind === 'bool' ? 1 : 0xff);
  }

  text(row: number, text: string): void {
    const { lows, highs } = this;
    for (let n = -1; n < text.length; n++) {
      const word = n < 0 ? text.length : text.charCodeAt(n);
      lows[row] = stirLow(lows[row], word);
      highs[row] = stirHigh(highs[row], word);
    }
  }

  end(): void {
    const { lows, highs, rows } = this;
    let { low, high } = this;
    for (let row = 0; row < rows; row++) {
      const mixed = stirLow(stirLow(lows[row], 0), highs[row]);
      low = (low + mixed) | 0;
      high = (high + stirHigh(stirHigh(highs[row], 0), mixed)) | 0;
    }
    this.low = low;
    this.high = high;
  }

  private roomFor(cellBytes: number): Uint8Array {
    const bytes = this.rows * cellBytes;
    if (this.copy.length < bytes) {
      this.copyWords = new Int32Array(Math.ceil(bytes / 4));
      this.copy = new Uint8Array(this.copyWords.buffer);
    }
    return this.copy;
  }

  private doubles(words: Int32Array, width: number): void {
    const { lows, highs, rows } = this;
    for (let row = 0, at = 0; row < rows; row++) {
      let low = lows[row];
      let high = highs[row];
      for (const end = at + width * 2; at < end; at += 2) {
        let bottom = words[at];
        let top = words[at + 1];
        if (((top & 0x7fffffff) | +(bottom !== 0)) > 0x7ff00000) {
          bottom = 0;
          top = NAN_64_HIGH;
        }
        low = stirLow(stirLow(low, bottom), top);
        high = stirHigh(stirHigh(high, bottom), top);
      }
      lows[row] = low;
      highs[row] = high;
    }
  }

  /** A word whose magnitude is above `largest` is a NaN. */
  private words(words: Int32Array, width: number, largest: number): void {
    const { lows, highs, rows } = this;
    for (let row = 0, at = 0; row < rows; row++) {
      let low = lows[row];
      let high = highs[row];
      for (const end = at + width; at < end; at++) {
        const word = (words[at] & 0x7fffffff) > largest ? NAN_32 : words[at];
        low = stirLow(low, word);
        high = stirHigh(high, word);
      }
      lows[row] = low;
      highs[row] = high;
    }
  }

  private bytes(bytes: Uint8Array, width: number, largest: number): void {
    const { lows, highs, rows } = this;
    for (let row = 0, at = 0; row < rows; row++) {
      for (const end = at + width; at < end; at++) {
        const word = Math.min(bytes[at], largest);
        lows[row] = stirLow(lows[row], word);
        highs[row] = stirHigh(highs[row], word);
      }
    }
  }
}

/** One codec a field, where it is an `object` field that has one. */
function codecsOf({ name, fields }: Definition, codecs: Codecs | undefined): (FieldCodec | undefined)[] {
  return fields.map((field) => (field.type.kind === 'object' ? FieldCodec.find(codecs, name, field.name) : undefined));
}

function addComponent(
  digest: Digest,
  storage: RegistryStorage,
  store: ComponentStorage,
  selection: Selection,
  codecs: Codecs | undefined,
): void {
  const { definition } = store;
  const seed = hashedString(schemaText(definition));
  const fieldCodecs = codecsOf(definition, codecs);
  forEachBatch(selection.entities.spans(store), (batch, rows) => {
    digest.begin(rows, seed, (out) => storage.readIds(batch, out));
    definition.fields.forEach((field, position) => {
      const codec = fieldCodecs[position];
      if (field.width > 0) digest.field(field, (out) => store.readColumn(field, batch, out));
      if (codec) forEachRow(batch, (row, n) => digest.text(n, codec.toText(store.readObject(row, position))));
    });
    digest.end();
  });
}

/** Reading a singleton is enough to register it, so one that is at its defaults must add nothing. */
function addSingleton(digest: Digest, store: ComponentStorage, codecs: Codecs | undefined): void {
  const { definition } = store;
  const fieldCodecs = codecsOf(definition, codecs);
  const add = (read: (position: number, out: Uint8Array) => void, objectAt: (position: number) => unknown): void => {
    digest.beginSingleton(hashedString(schemaText(definition)));
    definition.fields.forEach((field, position) => {
      if (field.width > 0) digest.field(field, (out) => read(position, out));
      else digest.text(0, fieldCodecs[position]?.toText(objectAt(position)) ?? '');
    });
    digest.end();
  };
  const defaults = store.defaultCells();
  const before = [digest.low, digest.high];
  add(
    (position, out) => out.set(defaults[position]),
    (position) => defaultOf(definition.fields[position]),
  );
  const atDefaults = [digest.low, digest.high];
  [digest.low, digest.high] = before;
  add(
    (position, out) => store.readColumn(definition.fields[position], [0, 1], out),
    (position) => store.readObject(0, position),
  );
  if (digest.low === atDefaults[0] && digest.high === atDefaults[1]) [digest.low, digest.high] = before;
}

/**
 * Sixteen hex digits that are equal for equal ids, components, values and singletons. Row order, the clock, dead ids
 * and the values of `object` fields that have no codec do not count. It detects accidents, not forgery.
 */
export function checksum(registry: Registry, options: SnapshotOptions = {}): string {
  const storage = storageOf(registry);
  const selection = new Selection('checksum()', storage, options);
  const digest = new Digest();
  forEachBatch(selection.entities.spans(), (batch, rows) => {
    digest.begin(rows, 1, (out) => storage.readIds(batch, out));
    digest.end();
  });
  for (const store of selection.stores) {
    if (store.definition.kind === 'singleton') addSingleton(digest, store, options.codecs);
    else addComponent(digest, storage, store, selection, options.codecs);
  }
  return [digest.high, digest.low].map((lane) => (lane >>> 0).toString(16).padStart(8, '0')).join('');
}
