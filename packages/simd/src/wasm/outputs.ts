import { PAGE_ROWS, RECORD_PAGE } from '../../../core/src/internal.js';
import { type Code, get, int, load, loadWord, scalar, set, store, when } from '../binary/code.js';
import { type ModuleBuilder, PARAMETER } from '../binary/module.js';
import type { OutputEffect } from '../vector/effects.js';
import type { Vector } from '../vector/vectors.js';
import { GROUP_BYTES, spill } from './workspace.js';

const PAIR_BYTES = 16;
const VALUE_AT = 8;

/**
 * Keeps the values that rows leave in outer objects. A group with a row that stores one copies all its lanes to a stage,
 * and notes the last such row. When the kernel ends, that row's lane becomes the output.
 *
 *     workspace:  | a pair for each output | a stage for each output |
 */
export class OutputEncoder {
  private readonly effects = new Map<number, OutputEffect>();

  constructor(
    private readonly module: ModuleBuilder,
    private readonly count: number,
  ) {
    module.workspace.claim(count * (PAIR_BYTES + GROUP_BYTES));
  }

  /** `rows` has a bit for each row of the group that stores, and `first` is the group's first row in its page. */
  keep(effect: OutputEffect, rows: Code, first: Code, read: (value: Vector) => Code): Code {
    const bits = this.module.local('rows that output');
    this.effects.set(effect.outputs[0].position, effect);
    const stores = effect.outputs.map(({ position, lanes }) => spill(this.stage(position), lanes, read));
    const rowAfter = scalar('sub', scalar('add', first, int(32)), scalar('clz', get(bits)));
    return [set(bits, rows), when(get(bits), [stores, set(this.rowAfter(effect), rowAfter)])];
  }

  finish(): Code {
    const workspace = get(PARAMETER.workspace);
    const base = scalar('mul', loadWord(get(PARAMETER.record), RECORD_PAGE * 4), int(PAGE_ROWS));
    return [...this.effects.values()].map((effect) => {
      const after = get(this.rowAfter(effect));
      const lane = scalar('and', scalar('sub', after, int(1)), int(3));
      const pairs = effect.outputs.map(({ position, lanes }): Code => {
        const isSingle = lanes.length === 1;
        const address = scalar('add', workspace, scalar('mul', lane, int(isSingle ? 4 : 8)));
        const loaded = load(isSingle ? 'loadF32' : 'loadF64', address, this.stage(position));
        return [
          store('storeF64', workspace, position * PAIR_BYTES, scalar('f64FromU', scalar('add', base, after))),
          store(
            'storeF64',
            workspace,
            position * PAIR_BYTES + VALUE_AT,
            isSingle ? scalar('f64FromF32', loaded) : loaded,
          ),
        ];
      });
      return when(after, pairs);
    });
  }

  /** The local with the row after the last that stored, or 0. */
  private rowAfter({ outputs }: OutputEffect): number {
    return this.module.local(`row after output ${outputs[0].position}`);
  }

  private stage(position: number): number {
    return this.count * PAIR_BYTES + position * GROUP_BYTES;
  }
}
