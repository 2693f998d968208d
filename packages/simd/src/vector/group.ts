import type { Cell, Program } from '../ir/node.js';
import { V128 } from '../wasm/opcodes.js';
import { loadLanes, packLanes, widenMask } from './convert.js';
import { Lowering } from './lowering.js';
import { GROUP_ROWS, type Span, type Vector, Vectors } from './vectors.js';

/** One result of a group of rows: bytes to store, or a mask to add to a bitset. */
export type Effect =
  | { readonly kind: 'store'; readonly value: Vector; readonly span: Span }
  | { readonly kind: 'written'; readonly value: Vector; readonly argument: number }
  | { readonly kind: 'deferred'; readonly value: Vector }
  | OutputEffect;

/** The outputs that the rows in the mask `value` store, each as four singles or as two pairs of doubles. */
export interface OutputEffect {
  readonly kind: 'output';
  readonly value: Vector;
  readonly outputs: readonly { readonly position: number; readonly lanes: readonly Vector[] }[];
}

export function operandsOf(effect: Effect): Vector[] {
  return effect.kind === 'output' ? [effect.value, ...effect.outputs.flatMap(({ lanes }) => lanes)] : [effect.value];
}

/**
 * What a kernel does to a group when all its rows match, and when only some do. An output that every row stores is
 * only among the latter, since the last word of a call goes that way.
 */
export interface Groups {
  readonly full: readonly Effect[];
  readonly partial: readonly Effect[];
}

export function lowerProgram(program: Program): Groups {
  const vectors = new Vectors();
  const lowering = new Lowering(vectors);
  const deferred = program.deferred.op === 'constant' ? undefined : lowering.mask(program.deferred);

  /** Rows outside `active` get back the bytes that they had. */
  const storesOf = (cell: Cell, active: Vector | undefined): Effect[] => {
    const node = program.stores.get(cell) as Program['deferred'];
    if (cell.storage === 'f64') {
      return lowering.double(node).map((lanes, half) => {
        const span = { cell, first: half * 2, rows: 2 };
        const old = vectors.load(cell, span.first, span.rows);
        return {
          kind: 'store',
          span,
          value: active ? vectors.select(widenMask(vectors, active)[half], lanes, old) : lanes,
        };
      });
    }
    const lanes = cell.storage === 'f32' ? lowering.single(node) : lowering.int(node);
    const blended = active ? vectors.select(active, lanes, loadLanes(vectors, cell)) : lanes;
    return [{ kind: 'store', span: { cell, first: 0, rows: GROUP_ROWS }, value: packLanes(vectors, cell, blended) }];
  };

  const outputs = [...new Set(program.outputs.map(({ when }) => when))].map((when): OutputEffect => {
    const stored = program.outputs.flatMap(({ when: other, value }, position) =>
      other === when ? { position, lanes: value.single ? [lowering.single(value)] : lowering.double(value) } : [],
    );
    return { kind: 'output', value: lowering.mask(when), outputs: stored };
  });

  const effectsFor = (active: Vector | undefined): Effect[] => {
    const effects: Effect[] = deferred ? [{ kind: 'deferred', value: deferred }] : [];
    for (const cell of program.stores.keys()) effects.push(...storesOf(cell, active));
    for (const [argument, condition] of program.written) {
      if (condition.op !== 'constant') effects.push({ kind: 'written', argument, value: lowering.mask(condition) });
    }
    return effects;
  };

  const matching = vectors.rows();
  return {
    full: [...effectsFor(deferred && vectors.op(V128.not, deferred)), ...outputs.filter(({ value }) => !value.uniform)],
    partial: [...effectsFor(deferred ? vectors.op(V128.andNot, matching, deferred) : matching), ...outputs],
  };
}
