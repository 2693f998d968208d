import { canGenerate, generate, remember } from '../access/generate.js';
import { PAGE_SHIFT, ROW_MASK } from '../memory/layout.js';
import type { Views } from '../memory/views.js';
import type { Store } from '../storage/store.js';
import { bytesOf, type IndexLayout } from './layout.js';
import type { Members } from './members.js';

/** Writes the record of each member `n` at `positions[n]`, counted from the word `first` of `to`. */
export type Copier = (
  stores: readonly Store[],
  members: Members,
  positions: Int32Array,
  from: Views,
  to: Views,
  first: number,
) => void;

const copiers = new Map<string, Copier>();

function generatedCopier({ parts, stride, selection }: IndexLayout): Copier {
  const copies = parts.map(({ definition, presence }, n) => {
    const fields = definition.fields.map((field, position) => {
      const [array, unit, scale] = bytesOf(field) % 4 ? ['u8', 1, ' * 4'] : ['i32', 4, ''];
      const length = bytesOf(field) / unit;
      const target = `to_${array}[at${scale} + ${field.offset / unit}`;
      const source = `from_${array}[block${scale} + ${selection.args[n].definition.fields[position].offset / unit} + row * ${length}`;
      return length === 1
        ? `${target}] = ${source}];`
        : `for (let k = 0; k < ${length}; k++) ${target} + k] = ${source} + k];`;
    });
    const isThere = `to_u8[at * 4 + ${presence}] = block && (from_i32[block + (row >> 5)] >> row) & 1`;
    return `block = blocks${n}[page]; if (${presence ? isThere : true}) { ${fields.join('')} }`;
  });
  return generate(
    {},
    `return (stores, { count, rows, ids }, positions, { i32: from_i32, u8: from_u8 }, { i32: to_i32, u8: to_u8 }, first) => {
      ${parts.map((_, n) => `const blocks${n} = stores[${n}].rows.blocks;`).join('')}
      for (let n = 0, block; n < count; n++) {
        const at = first + positions[n] * ${stride / 4}, page = rows[n] >> ${PAGE_SHIFT}, row = rows[n] & ${ROW_MASK};
        to_i32[at] = ids[n * 2];
        to_i32[at + 1] = ids[n * 2 + 1];
        ${copies.join('')}
      }
    };`,
  );
}

function plainCopier({ parts, stride }: IndexLayout): Copier {
  return (stores, { count, rows, ids }, positions, from, to, first) => {
    for (let n = 0; n < count; n++) {
      const [row, at] = [rows[n], first * 4 + positions[n] * stride];
      to.i32[at / 4] = ids[n * 2];
      to.i32[at / 4 + 1] = ids[n * 2 + 1];
      for (let part = 0; part < parts.length; part++) {
        const { definition, presence } = parts[part];
        const store = stores[part];
        const isThere = store.rows.has(row);
        if (presence) to.u8[at + presence] = +isThere;
        for (let position = 0; isThere && position < definition.fields.length; position++) {
          const field = definition.fields[position];
          const bytes = bytesOf(field);
          const column = store.rows.blocks[row >> PAGE_SHIFT] * 4 + store.definition.fields[position].offset;
          for (let k = 0; k < bytes; k++) to.u8[at + field.offset + k] = from.u8[column + (row & ROW_MASK) * bytes + k];
        }
      }
    }
  };
}

export function copierFor(layout: IndexLayout): Copier {
  return canGenerate() ? remember(copiers, layout.signature, () => generatedCopier(layout)) : plainCopier(layout);
}
