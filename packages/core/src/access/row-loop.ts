import { lowestBit } from '../memory/bits.js';
import { IDS } from '../memory/layout.js';
import type { Argument } from '../query/selection.js';
import { type Cursor, SEEK } from './cursor.js';
import { canGenerate, generate, remember } from './generate.js';
import type { Callback, Runner } from './runner.js';

/** How a view's loop learns that its callback has changed the registry, and rechecks each row from then on. */
export interface Guard {
  readonly space: { readonly epoch: number };
  /** The epoch at which the mask was made. */
  readonly epoch: number;
  admit(row: number): boolean;
}

/**
 * Calls `callback` for each row that the words `from..to-1` of the mask at `mask[at]` select. A system's loop passes
 * `extra`, its context, last. A view's takes a `Guard` there and passes the entity.
 */
export type RowLoop = (
  runner: Runner,
  callback: Callback,
  extra: unknown,
  mask: Int32Array,
  at: number,
  from: number,
  to: number,
) => void;

const loops = new Map<string, RowLoop>();

function generatedLoop(args: readonly Argument[], forView: boolean): RowLoop {
  const each = (kinds: string, source: (n: number) => string): string =>
    args.map(({ kind }, n) => (kinds.includes(kind) ? source(n) : '')).join('');
  const passed = args.map(({ kind }, n) =>
    kind === 'optional' ? `runner.present(${n}, row) ? a${n} : undefined` : `a${n}`,
  );
  return generate(
    { SEEK },
    `return (runner, callback, extra, mask, at, from, to) => {
      const { values, blocks, base } = runner;
      ${args.map((_, n) => `const a${n} = values[${n}];`).join('')}
      ${each('component', (n) => `const block${n} = blocks[${n}];`)}
      ${forView ? `const { space, epoch } = extra, ids = runner.views.f64, idsAt = (runner.ids >> 1) + ${IDS};` : ''}
      for (let word = from; word < to; word++) {
        for (let bits = mask[at + word]; bits !== 0; ) {
          // Adding the lowest bit carries through its run of ones, which finds the run's end and clears it.
          const low = bits & -bits, carried = (bits + low) | 0;
          let row = word * 32 + 31 - Math.clz32(low);
          bits &= carried;
          if (carried === 0) while (word + 1 < to && mask[at + word + 1] === -1) word++;
          const end = word * 32 + (carried === 0 ? 32 : 31 - Math.clz32(carried & -carried));
          for (; row < end; row++) {
            ${forView ? 'if (space.epoch !== epoch && !extra.admit(row)) continue;' : ''}
            runner.row = row;
            ${each('component', (n) => `a${n}[SEEK](block${n}, row, base);`)}
            ${each('optional', (n) => `a${n}[SEEK](blocks[${n}], row, base);`)}
            callback(${[...passed, forView ? 'ids[idsAt + row]' : 'extra']});
          }
        }
      }
    };`,
  );
}

function plainLoop(args: readonly Argument[], forView: boolean): RowLoop {
  return (runner, callback, extra, mask, at, from, to) => {
    const guard = extra as Guard;
    const passed = [...runner.values, extra];
    for (let word = from; word < to; word++) {
      for (let bits = mask[at + word]; bits !== 0; bits &= bits - 1) {
        const row = word * 32 + lowestBit(bits);
        if (forView && guard.space.epoch !== guard.epoch && !guard.admit(row)) continue;
        runner.row = row;
        for (let n = 0; n < args.length; n++) {
          const { kind } = args[n];
          if (kind === 'singleton' || kind === 'lookup') continue;
          (runner.values[n] as Cursor)[SEEK](runner.blocks[n], row, runner.base);
          if (kind === 'optional') passed[n] = runner.present(n, row) ? runner.values[n] : undefined;
        }
        if (forView) passed[args.length] = runner.entity;
        callback(...passed);
      }
    }
  };
}

/**
 * The loop for callbacks whose text is `source`. A loop shared between callbacks would call through a megamorphic site,
 * at ten times the cost, so each text gets its own. The text is only a key.
 */
export function rowLoop(args: readonly Argument[], forView: boolean, source: string): RowLoop {
  if (!canGenerate()) return plainLoop(args, forView);
  const shape = args.map(({ kind, definition, writable }) => [kind, definition.signature, writable]);
  return remember(loops, JSON.stringify([forView, shape, source]), () => generatedLoop(args, forView));
}

export function sourceOf(callback: unknown): string {
  return Function.prototype.toString.call(callback);
}
