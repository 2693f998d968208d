import * as core from '../../../core/src/internal.js';
import { SEARCH_OPERANDS, type SearchOperand } from '../ir/program.js';
import type { SearchEffect } from '../vector/effects.js';
import { GROUP_ROWS, type Vector } from '../vector/vectors.js';
import {
  atOffset,
  type Code,
  change,
  doWhile,
  get,
  int,
  loadWord,
  scalar,
  set,
  storeWord,
  vector,
  when,
  zeroVector,
} from './code.js';
import type { Columns } from './columns.js';
import { type ModuleBuilder, PARAMETER } from './module.js';
import { F32X4, F64X2, I32X4, LOAD_LOW, LOAD_SPLAT, STORE_WHOLE, TYPE, V128 } from './opcodes.js';
import { GROUP_BYTES, spill } from './workspace.js';

const NAMES = Object.keys(SEARCH_OPERANDS) as SearchOperand[];
const AXES = ['x', 'y', 'z'] as const;
const WORD_BYTES = 4;
const VECTOR_BYTES = 16;
const LOW_WORDS = [0, 2, 4, 6].flatMap((word) => [0, 1, 2, 3].map((byte) => word * 4 + byte));
const LANE_NUMBERS: Code = [vector(V128.const), [0, 1, 2, 3].map((lane) => [lane, 0, 0, 0])];

const loadVector = (address: Code, offset: number, bytes = VECTOR_BYTES): Code => [
  vector(LOAD_LOW[bytes], address),
  atOffset(offset),
];
const add = (base: Code, index: Code, size: number): Code => scalar('add', base, scalar('mul', index, int(size)));

/**
 * Searches the grid of a `nearby` argument for one lane after another, as core's `Search` does and in the same order. It
 * tests four candidates at once and packs those that pass into the lane's list, with no branch on any of them. The body of
 * the user's loop then runs over four such lists side by side. What the grid cannot do is left to `env.search`.
 *
 *     workspace:  ... | each operand's lanes | each answer's lanes | ... | lists, level by level |
 */
export class SearchEncoder {
  /** How many loops over neighbours may be open at once. */
  levels = 0;
  private operands = -1;

  constructor(
    private readonly module: ModuleBuilder,
    private readonly columns: Columns,
  ) {}

  /** Call it once all else has claimed its part of the workspace. */
  begin(): Code {
    return this.levels === 0
      ? []
      : set(this.local('lists of level 0'), scalar('add', get(PARAMETER.workspace), int(this.module.workspace.bytes)));
  }

  /** `rows` has a bit for each lane that searches. The others are given nothing, in a form that is safe to read. */
  search(effect: SearchEffect, rows: Code, localOf: (value: Vector) => number, serial: boolean): Code {
    const { module } = this;
    const { answers, operands, level } = effect;
    if (this.operands < 0) this.operands = module.workspace.claim(NAMES.length * GROUP_BYTES + 2 * VECTOR_BYTES);
    const [left, lane, end] = [this.local('lanes that search'), this.local('lane'), this.local('end')];
    const workspace = get(PARAMETER.workspace);
    const isList = answers.length > 1;
    const answerAt = (n: number): number => this.operands + NAMES.length * GROUP_BYTES + n * VECTOR_BYTES;
    const answer = (n: number, value: Code): Code =>
      storeWord(add(workspace, get(lane), WORD_BYTES), answerAt(n), value);
    const blank = this.header(effect, core.INDEX_BLANK);
    const nothing = isList ? add(this.index(effect), int(core.INDEX_BLANK), WORD_BYTES) : blank;
    const list = (): Code => [
      answer(0, get(end)),
      this.within(effect),
      answer(1, get(end)),
      storeWord(get(end), 0, blank),
      change(end, 'add', int(WORD_BYTES)),
    ];
    const eachLane = [
      set(lane, scalar('ctz', get(left))),
      isList ? list() : answer(0, this.askHost(effect, int(0))),
      change(left, 'and', scalar('sub', get(left), int(1))),
    ];
    if (isList) this.levels = Math.max(this.levels, level + 1);
    return [
      [...operands].map(([name, lanes]) => spill(this.placeOf(name), lanes, (value) => get(localOf(value)))),
      answers.map((_, n) => [vector(STORE_WHOLE, workspace, vector(I32X4.splat, nothing)), atOffset(answerAt(n))]),
      isList ? set(end, get(this.local(`lists of level ${level}`))) : [],
      set(left, rows),
      when(get(left), doWhile(eachLane, get(left))),
      isList ? set(this.local(`lists of level ${level + 1}`), get(end)) : [],
      answers.map((value, n) =>
        set(localOf(value), [
          vector(serial ? LOAD_SPLAT[WORD_BYTES] : LOAD_LOW[VECTOR_BYTES], workspace),
          atOffset(answerAt(n)),
        ]),
      ),
    ];
  }

  /** Singles decide all but the points within a rounding error of the radius. A lane that meets one starts again. */
  private within(effect: SearchEffect): Code {
    const [method, start, end] = [this.local('method'), this.local('start'), this.local('end')];
    const doubts = this.local('doubts', TYPE.v128);
    const inSingles = (): Code => [
      set(start, get(end)),
      set(doubts, zeroVector()),
      this.eachRow(effect, true),
      when(vector(V128.anyTrue, get(doubts)), [set(end, get(start)), set(method, int(1))]),
    ];
    return [
      set(method, this.operand('method')),
      effect.layout.grid?.single ? when(scalar('eq', get(method), int(2)), inSingles()) : [],
      when(scalar('eq', get(method), int(1)), this.eachRow(effect, false)),
      when(scalar('eqz', get(method)), set(end, this.askHost(effect, get(end)))),
    ];
  }

  private eachRow(effect: SearchEffect, inSingles: boolean): Code {
    const dimensions = effect.layout.grid?.axes.length ?? 0;
    const [y, z, bucket, last, buckets, position, stop] = [
      'y',
      'z',
      'bucket',
      'last',
      'buckets',
      'position',
      'stop',
    ].map((key) => this.local(key));
    const shift = this.header(effect, core.INDEX_SHIFT);
    const startOf = (number: Code): Code =>
      loadWord(add(this.header(effect, core.INDEX_STARTS), number, WORD_BYTES), 0);
    const turns = scalar(
      'add',
      scalar('mul', get(y), int(core.ROW_STEPS[0])),
      dimensions === 3 ? scalar('mul', get(z), int(core.ROW_STEPS[1])) : int(0),
    );
    const row = [
      set(
        bucket,
        scalar(
          'and',
          scalar('add', this.operand('lowX'), scalar('shrU', turns, shift)),
          scalar('sub', get(buckets), int(1)),
        ),
      ),
      set(last, scalar('add', get(bucket), scalar('sub', this.operand('highX'), this.operand('lowX')))),
      // A row that passes the table's end goes on from its start.
      doWhile(
        [
          set(position, startOf(get(bucket))),
          set(
            stop,
            startOf(
              scalar('select', scalar('add', get(last), int(1)), get(buckets), scalar('ltU', get(last), get(buckets))),
            ),
          ),
          doWhile(this.candidates(effect, inSingles), scalar('ltU', get(position), get(stop))),
          set(bucket, int(0)),
          change(last, 'sub', get(buckets)),
        ],
        scalar('leS', int(0), get(last)),
      ),
    ];
    const along = (local: number, axis: 'Y' | 'Z', body: Code): Code => [
      set(local, this.operand(`low${axis}`)),
      doWhile([body, change(local, 'add', int(1))], scalar('leS', get(local), this.operand(`high${axis}`))),
    ];
    const point = AXES.slice(0, dimensions).map((axis) => {
      const wide = this.operand(axis);
      return set(
        this.local(`${axis} asked`, TYPE.v128),
        inSingles ? splatSingle(wide, this.local('wide', TYPE.v128)) : wide,
      );
    });
    const limits = (inSingles ? (['surely', 'possibly'] as const) : (['limit'] as const)).map((name) =>
      set(this.local(name, TYPE.v128), this.operand(name)),
    );
    return [
      point,
      limits,
      set(this.local('self', TYPE.v128), vector(I32X4.splat, this.operand('self'))),
      [core.INDEX_OWNERS, core.INDEX_RECORDS, ...point.map((_, axis) => core.INDEX_AXES + axis)].map((slot) =>
        set(this.local(`header ${slot}`), this.header(effect, slot)),
      ),
      set(buckets, scalar('shl', int(1), scalar('sub', int(32), shift))),
      dimensions === 3 ? along(z, 'Z', along(y, 'Y', row)) : along(y, 'Y', row),
    ];
  }

  /** Tests the four candidates from `position` on, of which those before `stop` count. */
  private candidates(effect: SearchEffect, inSingles: boolean): Code {
    const { stride, grid } = effect.layout;
    const [position, stop, end, lanes] = ['position', 'stop', 'end', 'lanes that pass'].map((key) => this.local(key));
    const [gap, distance, near, doubts] = ['gap', 'distance', 'near', 'doubts'].map((key) =>
      this.local(key, TYPE.v128),
    );
    const held = (key: string): Code => get(this.local(key, TYPE.v128));
    const column = (slot: number, size: number): Code => add(get(this.local(`header ${slot}`)), get(position), size);
    const shape = inSingles ? F32X4 : F64X2;
    const coordinate = (axis: number, half: number): Code => {
      const address = column(core.INDEX_AXES + axis, grid?.single ? 4 : 8);
      if (inSingles || !grid?.single) return loadVector(address, half * VECTOR_BYTES);
      return vector(F64X2.fromOtherFloat, loadVector(address, half * 8, 8));
    };
    const squared = (half: number): Code =>
      AXES.slice(0, grid?.axes.length)
        .map(
          (name, axis): Code => [
            set(gap, vector(shape.sub, coordinate(axis, half), held(`${name} asked`))),
            vector(shape.mul, get(gap), get(gap)),
          ],
        )
        .reduce((sum, square) => vector(shape.add, sum, square));
    const test = inSingles
      ? [
          set(distance, squared(0)),
          set(near, vector(F32X4.le, get(distance), held('possibly'))),
          set(
            doubts,
            vector(V128.or, get(doubts), vector(V128.and, get(near), vector(F32X4.lt, held('surely'), get(distance)))),
          ),
        ]
      : set(near, [
          vector(V128.shuffle, ...[0, 1].map((half) => vector(F64X2.le, squared(half), held('limit')))),
          LOW_WORDS,
        ]);
    const isSelf = vector(I32X4.eq, loadVector(column(core.INDEX_OWNERS, WORD_BYTES), 0), held('self'));
    const counts = vector(I32X4.ltS, LANE_NUMBERS, vector(I32X4.splat, scalar('sub', get(stop), get(position))));
    const packing = loadVector(add(this.index(effect), get(lanes), VECTOR_BYTES), core.INDEX_PACKINGS * WORD_BYTES);
    return [
      test,
      set(lanes, vector(I32X4.bitmask, vector(V128.and, vector(V128.andNot, get(near), isSelf), counts))),
      vector(
        STORE_WHOLE,
        get(end),
        vector(I32X4.add, vector(I32X4.splat, column(core.INDEX_RECORDS, stride)), packing),
      ),
      atOffset(0),
      set(end, add(get(end), scalar('popcnt', get(lanes)), WORD_BYTES)),
      change(position, 'add', int(GROUP_ROWS)),
    ];
  }

  private askHost(effect: SearchEffect, list: Code): Code {
    const request = scalar('add', this.laneIn(8), int(this.placeOf('x')));
    return this.module.callHost(
      'search',
      [int(effect.argument), this.index(effect), request, this.operand('self'), list],
      true,
    );
  }

  /** The current lane's: an integer as it is, and a float in all the lanes of a vector. */
  private operand(name: SearchOperand): Code {
    const storage = SEARCH_OPERANDS[name];
    const size = core.STORAGE_BYTES[storage];
    if (storage === 'i32') return loadWord(this.laneIn(size), this.placeOf(name));
    return [vector(LOAD_SPLAT[size], this.laneIn(size)), atOffset(this.placeOf(name))];
  }

  private laneIn(size: number): Code {
    return add(get(PARAMETER.workspace), get(this.local('lane')), size);
  }

  private placeOf(name: SearchOperand): number {
    return this.operands + NAMES.indexOf(name) * GROUP_BYTES;
  }

  private index({ argument }: SearchEffect): Code {
    return get(this.columns.block(argument));
  }

  private header(effect: SearchEffect, slot: number): Code {
    return loadWord(this.index(effect), slot * WORD_BYTES);
  }

  private local(key: string, type?: number): number {
    return this.module.local(`search: ${key}`, type);
  }
}

function splatSingle(doubles: Code, spare: number): Code {
  const lanes = [0, 0, 0, 0].flatMap(() => [0, 1, 2, 3]);
  return [set(spare, vector(F32X4.fromOtherFloat, doubles)), vector(V128.shuffle, get(spare), get(spare)), lanes];
}
