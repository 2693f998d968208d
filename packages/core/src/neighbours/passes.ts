import { cellSource, indexSource } from '../access/field-source.js';
import { canGenerate, generate, remember } from '../access/generate.js';
import { PAGE_SHIFT, ROW_MASK, STORAGE_BYTES } from '../memory/layout.js';
import type { Views } from '../memory/views.js';
import type { Store } from '../storage/store.js';
import { bucketAt } from './grid.js';
import * as slot from './layout.js';
import type { Members } from './members.js';

/** Goes through the members, from the heap to the index whose header is at the word `header` of its memory. */
type Pass = (stores: readonly Store[], members: Members, places: Int32Array, header: number) => void;

/** The two passes of a counting sort. An index with no grid needs only the second. */
export interface Passes {
  /** Leaves each member's bucket in `places`, and counts it there (see `sumBuckets`). */
  readonly count: Pass;
  /** Writes each member's record and columns, and leaves its position in `places`. */
  readonly copy: Pass;
}

type Factory = (from: Views, to: Views) => Passes;

const known = new Map<string, Factory>();

function generatedFactory({ parts, stride, selection, grid }: slot.IndexLayout): Factory {
  const axes = grid?.axes ?? [];
  const word = (n: number): string => `to_i32[header + ${n}]`;
  const coordinates = axes.map((axis) =>
    cellSource(axis, `from_${axis.storage}`, indexSource(STORAGE_BYTES[axis.storage], 'blocks0[page]', 'row')),
  );
  const [columns, shift] = grid?.single ? ['f32', 2] : ['f64', 3];
  // The columns are filled from the records afterwards, in order, so that each member misses the cache once and not four times.
  const toColumns = axes.map((axis, n) => {
    const field = parts[0].definition.fields[selection.args[0].definition.fields.indexOf(axis)];
    return `to_${columns}[column${n} + n] = ${cellSource(field, `to_${axis.storage}`, indexSource(STORAGE_BYTES[axis.storage], 'block', '0'))};`;
  });
  const storages = axes.map(({ storage }) => storage);
  const copies = parts.map(({ definition, presence }, n) => {
    const fields = definition.fields.map((field, position) => {
      const [array, unit, scale] = slot.bytesOf(field) % 4 ? ['u8', 1, ' * 4'] : ['i32', 4, ''];
      const length = slot.bytesOf(field) / unit;
      const target = `to_${array}[at${scale} + ${field.offset / unit}`;
      const source = `from_${array}[block${scale} + ${selection.args[n].definition.fields[position].offset / unit} + row * ${length}`;
      return length === 1
        ? `${target}] = ${source}];`
        : `for (let k = 0; k < ${length}; k++) ${target} + k] = ${source} + k];`;
    });
    const isThere = `to_u8[at * 4 + ${presence}] = block && (from_i32[block + (row >> 5)] >> row) & 1`;
    return `block = blocks${n}[page]; if (${presence ? isThere : true}) { ${fields.join('')} }`;
  });
  const arrays = (side: string, names: string[]): string =>
    `{ ${[...new Set(['i32', 'u8', ...names])].map((name) => `${name}: ${side}_${name}`)} }`;
  const pass = (before: string, body: string, after = ''): string =>
    `(stores, { count, rows, ids }, places, header) => {
      ${parts.map((_, n) => `const blocks${n} = stores[${n}].rows.blocks;`).join('')}
      const starts = ${word(slot.INDEX_STARTS)} >>> 2, ${before};
      for (let n = 0, block; n < count; n++) {
        const page = rows[n] >> ${PAGE_SHIFT}, row = rows[n] & ${ROW_MASK};
        ${body}
      }
      ${after}
    }`;
  const count = pass(
    `shift = ${word(slot.INDEX_SHIFT)}`,
    `to_i32[starts + 2 + (places[n] = bucketAt(${[...coordinates, 0, 0, 0].slice(0, 3)}, ${1 / (grid?.cell ?? 1)}, shift))]++;`,
  );
  const copy = pass(
    `first = ${word(slot.INDEX_RECORDS)} >>> 2, owners = ${word(slot.INDEX_OWNERS)} >>> 2
      ${axes.map((_, n) => `, column${n} = ${word(slot.INDEX_AXES + n)} >>> ${shift}`).join('')}`,
    `const position = places[n] = ${grid ? 'to_i32[starts + 1 + places[n]]++' : 'n'}, at = first + position * ${stride / 4};
    to_i32[at] = ids[n * 2];
    to_i32[at + 1] = ids[n * 2 + 1];
    ${copies.join('')}`,
    grid &&
      `for (let n = 0, block = first; n < count; n++, block += ${stride / 4}) { to_i32[owners + n] = to_i32[block]; ${toColumns.join('')} }`,
  );
  return generate(
    { bucketAt },
    `return (from, to) => {
      const ${arrays('from', storages)} = from, ${arrays('to', [`${columns}`, ...storages])} = to;
      return { count: ${count}, copy: ${copy} };
    };`,
  );
}

function plainPasses({ parts, stride, selection, grid }: slot.IndexLayout, from: Views, to: Views): Passes {
  const { i32, u8 } = to;
  const axes = grid?.axes.map((axis) => selection.args[0].definition.fields.indexOf(axis)) ?? [];
  const count: Pass = ([store], { count, rows }, places, header) => {
    for (let n = 0; n < count; n++) {
      const [x, y, z = 0] = axes.map((axis) => store.read(rows[n], axis) as number);
      places[n] = bucketAt(x, y, z, 1 / (grid?.cell ?? 1), i32[header + slot.INDEX_SHIFT]);
      i32[(i32[header + slot.INDEX_STARTS] >>> 2) + 2 + places[n]]++;
    }
  };
  const copy: Pass = (stores, { count, rows, ids }, places, header) => {
    const address = (word: number): number => i32[header + word] >>> 0;
    for (let n = 0; n < count; n++) {
      const position = grid ? i32[address(slot.INDEX_STARTS) / 4 + 1 + places[n]]++ : n;
      const [row, at] = [rows[n], address(slot.INDEX_RECORDS) + position * stride];
      places[n] = position;
      i32[at / 4] = ids[n * 2];
      i32[at / 4 + 1] = ids[n * 2 + 1];
      if (grid) i32[address(slot.INDEX_OWNERS) / 4 + position] = ids[n * 2];
      axes.forEach((field, axis) => {
        const columns = grid?.single ? to.f32 : to.f64;
        columns[address(slot.INDEX_AXES + axis) / columns.BYTES_PER_ELEMENT + position] = stores[0].read(
          row,
          field,
        ) as number;
      });
      parts.forEach(({ definition, presence }, part) => {
        const store = stores[part];
        const isThere = store.rows.has(row);
        if (presence) u8[at + presence] = +isThere;
        for (let position = 0; isThere && position < definition.fields.length; position++) {
          const field = definition.fields[position];
          const bytes = slot.bytesOf(field);
          const column = store.rows.blocks[row >> PAGE_SHIFT] * 4 + store.definition.fields[position].offset;
          for (let k = 0; k < bytes; k++) u8[at + field.offset + k] = from.u8[column + (row & ROW_MASK) * bytes + k];
        }
      });
    }
  };
  return { count, copy };
}

/**
 * Passes over the present arrays of two memories. With `own` they share no code with others, and the engine then compiles
 * those arrays in as constants.
 */
export function passesFor(layout: slot.IndexLayout, from: Views, to: Views, own: boolean): Passes {
  if (!canGenerate()) return plainPasses(layout, from, to);
  return (own ? generatedFactory(layout) : remember(known, layout.signature, () => generatedFactory(layout)))(from, to);
}
