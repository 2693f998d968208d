import { lowestBit } from '../memory/bits.js';
import { IDS, ROW_MASK } from '../memory/layout.js';
import { type Argument, isListed, LISTED_BLOCK, LISTED_ROW, LISTED_WORDS, moves, shapeOf } from './argument.js';
import { SEEK } from './cursor.js';
import { canGenerate, generate, remember } from './generate.js';
import { placeOf } from './place.js';
import type { RowVisitor } from './row-visitor.js';

export type Callback = (...args: unknown[]) => unknown;

/** How a view's loop learns that its callback has changed the registry, and rechecks each row from then on. */
export interface Guard {
  readonly space: { readonly epoch: number };
  /** The epoch at which the mask was made. */
  readonly epoch: number;
  admit(row: number): boolean;
}

/**
 * A system's loop passes the visitor's context last, and its `mask` is the whole heap. A view's visitor is its own `Guard`,
 * and passes the entity.
 */
export type RowLoop = (callback: Callback, mask: Int32Array, at: number, from: number, to: number) => void;

type LoopFactory = (visitor: RowVisitor) => RowLoop;

const factories = new Map<string, LoopFactory>();

/** False only for an arrow function whose plain parameters end before the entity, which then need not be loaded. */
function mayTakeEntity(source: string, position: number): boolean {
  const parameters = /^\(?([\w$,\s]*)\)?\s*=>/.exec(source)?.[1];
  return parameters === undefined || parameters.split(',').length > position;
}

function generatedLoop(args: readonly Argument[], forView: boolean, source: string): LoopFactory {
  const last = !forView ? 'context' : mayTakeEntity(source, args.length) ? 'ids[idsAt + row]' : '';
  const each = (kinds: string, line: (n: number) => string): string =>
    args.map(({ kind }, n) => (kinds.includes(kind) ? line(n) : '')).join('');
  const passed = args.map(({ kind }, n) =>
    kind === 'optional' || kind === 'parent' ? `visitor.present(${n}, row) ? a${n} : undefined` : `a${n}`,
  );
  const inPage = `${each('component', (n) => `a${n}[SEEK](block${n}, row, base);`)}
    ${each('optional', (n) => `a${n}[SEEK](blocks[${n}], row, base);`)}`;
  const inList = each(
    'component optional parent',
    (n) => `const at${n} = (blocks[${n}] + row * ${LISTED_WORDS}) | 0, row${n} = mask[at${n} + ${LISTED_ROW}];
      a${n}[SEEK](mask[at${n} + ${LISTED_BLOCK}] >>> 2, row${n} & ${ROW_MASK}, row${n} & ~${ROW_MASK});`,
  );
  const visit = `visitor.row = row;
    ${isListed(args) ? inList : inPage}
    callback(${[...passed, last]});`;
  // `admit` stays outside the innermost loop, because V8 hoists no checks out of a loop with a call that has never run.
  const guarded = `while (row < end) {
    if (space.epoch !== epoch && !visitor.admit(row)) row++;
    else do { ${visit} } while (++row < end && space.epoch === epoch);
  }`;
  return generate(
    { seek: SEEK },
    `return (owner) => {
      const heapIds = owner.views.f64, ctx = owner.context;
      ${args.map((_, n) => `const value${n} = owner.values[${n}];`).join('')}
      return (callback, mask, at, from, to) => {
        // Read into locals, because inside a loop V8 learns too late that a closure's variables are constant.
        const visitor = owner, { blocks, space } = visitor, ids = heapIds, context = ctx, SEEK = seek;
        ${args.map((_, n) => `const a${n} = value${n};`).join('')}
        const { base${forView ? ', epoch' : ''} } = visitor, idsAt = (visitor.ids >> 1) + ${IDS};
        ${each('component', (n) => `const block${n} = blocks[${n}];`)}
        for (let word = from; word < to; word++) {
          for (let bits = mask[at + word]; bits !== 0; ) {
            // Adding the lowest bit carries through its run of ones, which finds the run's end and clears it.
            const low = bits & -bits, carried = (bits + low) | 0;
            let row = word * 32 + 31 - Math.clz32(low);
            bits &= carried;
            if (carried === 0) while (word + 1 < to && mask[at + word + 1] === -1) word++;
            const end = word * 32 + (carried === 0 ? 32 : 31 - Math.clz32(carried & -carried));
            ${forView ? guarded : `for (; row < end; row++) { ${visit} }`}
          }
        }
      };
    };`,
  );
}

function plainLoop(visitor: RowVisitor): RowLoop {
  const { args, context, values, blocks } = visitor;
  const forView = context === undefined;
  const guard = visitor as unknown as Guard;
  const moving = [...args.keys()].filter((n) => moves(args[n]));
  const places = moving.map((n) => placeOf(values[n] as object));
  const optional = moving.filter((n) => args[n].kind !== 'component');
  const listed = isListed(args);
  const passed = [...values, context];
  return (callback, mask, at, from, to) => {
    for (let word = from; word < to; word++) {
      for (let bits = mask[at + word]; bits !== 0; bits &= bits - 1) {
        const row = word * 32 + lowestBit(bits);
        if (forView && guard.space.epoch !== guard.epoch && !guard.admit(row)) continue;
        visitor.row = row;
        for (let n = 0; n < places.length; n++) {
          const block = blocks[moving[n]];
          const entry = block + row * LISTED_WORDS;
          if (listed) places[n].seek(mask[entry + LISTED_BLOCK] >>> 2, mask[entry + LISTED_ROW]);
          else places[n].seek(block, visitor.base + row);
        }
        for (let n = 0; n < optional.length; n++) {
          passed[optional[n]] = visitor.present(optional[n], row) ? values[optional[n]] : undefined;
        }
        if (forView) passed[args.length] = visitor.entity;
        // Spreading a list costs more than most callbacks do.
        if (passed.length === 2) callback(passed[0], passed[1]);
        else if (passed.length === 3) callback(passed[0], passed[1], passed[2]);
        else if (passed.length === 4) callback(passed[0], passed[1], passed[2], passed[3]);
        else callback(...passed);
      }
    }
  };
}

/**
 * A loop over the visitor's present cursors. One shared between callbacks would call through a megamorphic site, at ten
 * times the cost, so each callback's text gets its own; the text is only a key. With `own` it is not even shared between
 * runners, and the engine then compiles the cursors and their arrays in as constants, which halves the cost again.
 */
export function rowLoop(visitor: RowVisitor, own: boolean): RowLoop {
  if (!canGenerate()) return plainLoop(visitor);
  const { args, context, source } = visitor;
  const make = (): LoopFactory => generatedLoop(args, context === undefined, source ?? '');
  return (own ? make() : remember(factories, `${!context}${shapeOf(args)}${source}`, make))(visitor);
}

export function sourceOf(callback: unknown): string {
  return Function.prototype.toString.call(callback);
}
