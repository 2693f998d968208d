import { PAGE_ROWS, RECORD_PAGE } from '../../../core/src/internal.js';
import type { OutputEffect } from '../vector/group.js';
import type { Vector } from '../vector/vectors.js';
import { atOffset, type Code, get, int, loadWord, scalar, set, vector, when } from './code.js';
import { type ModuleBuilder, PARAMETER } from './module.js';
import { STORE_WHOLE } from './opcodes.js';

const PAIR_BYTES = 16;
const VALUE_AT = 8;
/** Four lanes of doubles. */
const STAGE_BYTES = 32;
const REGISTER_BYTES = 16;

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
  ) {}

  get bytes(): number {
    return this.count * (PAIR_BYTES + STAGE_BYTES);
  }

  /** `rows` has a bit for each row of the group that stores, and `first` is the group's first row in its page. */
  keep(effect: OutputEffect, rows: Code, first: Code, read: (value: Vector) => Code): Code {
    const bits = this.module.local('rows that output');
    this.effects.set(effect.outputs[0].position, effect);
    const stores = effect.outputs.map(({ position, lanes }) =>
      lanes.map(
        (value, half): Code => [
          vector(STORE_WHOLE, get(PARAMETER.workspace), read(value)),
          atOffset(this.stage(position) + half * REGISTER_BYTES),
        ],
      ),
    );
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
        const loaded = [scalar(isSingle ? 'loadF32' : 'loadF64', address), atOffset(this.stage(position))];
        return [
          [
            scalar('storeF64', workspace, scalar('f64FromU', scalar('add', base, after))),
            atOffset(position * PAIR_BYTES),
          ],
          [
            scalar('storeF64', workspace, isSingle ? scalar('f64FromF32', loaded) : loaded),
            atOffset(position * PAIR_BYTES + VALUE_AT),
          ],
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
    return this.count * PAIR_BYTES + position * STAGE_BYTES;
  }
}
