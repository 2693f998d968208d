import { hashedString } from '../../../base/src/index.js';
import type { Definition, Field, Registry } from '../../../core/src/index.js';
import {
  type ComponentStorage,
  defaultOf,
  LONGEST_SPAN,
  type Memory,
  type RegistryStorage,
  STORAGE_BYTES,
  type StoredValues,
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

/** The hashes of one span of rows while its columns are folded in, and the sum of all finished rows. */
class Digest {
  private readonly lows = new Int32Array(LONGEST_SPAN);
  private readonly highs = new Int32Array(LONGEST_SPAN);
  private rows = 0;
  low = 0;
  high = 0;

  begin(rows: number, seed: number): void {
    this.rows = rows;
    for (let row = 0; row < rows; row++) this.lows[row] = this.highs[row] = seed;
  }

  /** Folds in a field, whose first row is at the byte address `address`. */
  field(memory: Memory, address: number, { type, storage, width }: Field): void {
    const size = width * STORAGE_BYTES[storage];
    if (storage === 'f64') this.doubles(memory.i32, address / 4, width);
    else if (size % 4 === 0) this.words(memory.i32, address / 4, size / 4, storage === 'f32' ? 0x7f800000 : 0x7fffffff);
    else this.bytes(memory.u8, address, size, type.kind === 'bool' ? 1 : 0xff);
  }

  doubles(words: Int32Array, from: number, width: number): void {
    const { lows, highs, rows } = this;
    for (let row = 0, at = from; row < rows; row++) {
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

  /** A word whose magnitude is above `largest` is a NaN. */
  private words(words: Int32Array, from: number, width: number, largest: number): void {
    const { lows, highs, rows } = this;
    for (let row = 0, at = from; row < rows; row++) {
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

  private bytes(bytes: Uint8Array, from: number, width: number, largest: number): void {
    const { lows, highs, rows } = this;
    for (let row = 0, at = from; row < rows; row++) {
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
  const { definition, memory } = store;
  const seed = hashedString(schemaText(definition));
  const fieldCodecs = codecsOf(definition, codecs);
  const spans = selection.entities.spans(store);
  for (let n = 0; n < spans.length; n += 2) {
    digest.begin(spans[n + 1], seed);
    digest.doubles(memory.i32, storage.addressOfId(spans[n]) / 4, 1);
    for (let position = 0; position < fieldCodecs.length; position++) {
      const field = definition.fields[position];
      const codec = fieldCodecs[position];
      if (field.width > 0) digest.field(memory, store.addressOf(field, spans[n]), field);
      for (let row = 0; codec && row < spans[n + 1]; row++) {
        digest.text(row, codec.toText(store.readObject(spans[n] + row, position)));
      }
    }
    digest.end();
  }
}

/** Reading a singleton is enough to register it, so one that is at its defaults must add nothing. */
function addSingleton(digest: Digest, store: ComponentStorage, codecs: Codecs | undefined): void {
  const { definition } = store;
  const fieldCodecs = codecsOf(definition, codecs);
  const add = (values: StoredValues, objectAt: (position: number) => unknown): void => {
    digest.begin(1, hashedString(schemaText(definition)));
    definition.fields.forEach((field, position) => {
      if (field.width > 0) digest.field(values.memory, values.addressOf(field, 0), field);
      else digest.text(0, fieldCodecs[position]?.toText(objectAt(position)) ?? '');
    });
    digest.end();
  };
  const before = [digest.low, digest.high];
  add(store.defaults(), (position) => defaultOf(definition.fields[position]));
  const atDefaults = [digest.low, digest.high];
  [digest.low, digest.high] = before;
  add(store, (position) => store.readObject(0, position));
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
  const spans = selection.entities.spans();
  for (let n = 0; n < spans.length; n += 2) {
    digest.begin(spans[n + 1], 1);
    digest.doubles(storage.memory.i32, storage.addressOfId(spans[n]) / 4, 1);
    digest.end();
  }
  for (const store of selection.stores) {
    if (store.definition.kind === 'singleton') addSingleton(digest, store, options.codecs);
    else addComponent(digest, storage, store, selection, options.codecs);
  }
  return [digest.high, digest.low].map((lane) => (lane >>> 0).toString(16).padStart(8, '0')).join('');
}
