import { type Field, NULL_ENTITY } from '../../../core/src/index.js';
import type { Column, Table } from '../../../core/src/persistence/index.js';
import { decodeText } from '../format/blocks.js';
import { elementsOf, findImpossible } from '../format/columns.js';
import { corrupt } from '../format/envelope.js';
import type { Layout, TableLayout } from '../format/layout.js';
import { placeOf, type Roster } from './image.js';

export function rosterOf({ ids, rows, index, whole, free }: Layout): Roster {
  const dead = whole ? { ids: ids.subarray(rows.length), free } : undefined;
  return { ids: ids.subarray(0, rows.length), rows, index, dead };
}

function parseData(text: string, where: string): unknown {
  try {
    return text === '' ? undefined : JSON.parse(text);
  } catch {
    throw corrupt('snapshot', `a value of ${where} is not JSON`);
  }
}

function decodeTexts({ type }: Field, lengths: Uint32Array, bytes: Uint8Array, where: string): unknown[] {
  const all = decodeText(bytes);
  // ASCII can be cut after decoding, which spares a call to the decoder for each value.
  const ascii = all?.length === bytes.length ? all : undefined;
  let end = 0;
  return Array.from(lengths, (length) => {
    const start = end;
    end += length;
    const text = ascii?.slice(start, end) ?? decodeText(bytes.subarray(start, end));
    if (text === undefined || (type.kind === 'string' && length > type.maxBytes)) {
      throw corrupt('snapshot', `a value of ${where} is too long, or is not UTF-8`);
    }
    return type.kind === 'string' ? text : parseData(text, where);
  });
}

/** A table under the schema that it was saved with. Its `object` fields hold what their codecs wrote. */
export function decodeTable(roster: Roster, { definition, members, columns, texts }: TableLayout): Table {
  const decoded = definition.fields.map((field, position): Column => {
    const where = `${definition.name}.${field.name}`;
    const text = texts[position];
    if (text) return decodeTexts(field, text.lengths, text.bytes, where);
    const elements = elementsOf(field, columns[position], members.length);
    const raw = findImpossible(field, elements);
    if (raw !== undefined) throw corrupt('snapshot', `${where} holds ${raw}, which its type does not allow`);
    const mustBeAlive = definition.onTargetDestroyed && roster.dead;
    if (mustBeAlive && elements.some((id) => id !== NULL_ENTITY && placeOf(roster, id) < 0)) {
      throw corrupt('snapshot', `${where} points at an entity that is not alive`);
    }
    return elements;
  });
  return { definition, members, columns: decoded };
}
