import * as core from '../../../core/src/internal.js';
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
  smallLanes,
  storeWord,
  VECTOR_BYTES,
  vector,
  WORD_BYTES,
  when,
  zeroVector,
} from '../binary/code.js';
import { type ModuleBuilder, PARAMETER } from '../binary/module.js';
import { F32X4, F64X2, I32X4, LOAD_LOW, LOAD_SPLAT, STORE_WHOLE, TYPE, V128 } from '../binary/opcodes.js';
import { SEARCH_OPERANDS, type SearchOperand } from '../ir/program.js';
import type { SearchEffect } from '../vector/effects.js';
import { GROUP_ROWS, type Vector } from '../vector/vectors.js';
import type { Columns } from './columns.js';
import { GROUP_BYTES, spill } from './workspace.js';

const NAMES = Object.keys(SEARCH_OPERANDS) as SearchOperand[];
const AXES = ['x', 'y', 'z'] as const;
const LOW_WORDS = [0, 2, 4, 6].flatMap((word) => [0, 1, 2, 3].map((byte) => word * 4 + byte));
/** How many groups of four candidates one round tests. */
const GROUPS = 2;
/** A run is where it starts and where it stops. Any row of cells may take two, and one more is read ahead. */
const RUN_BYTES = 8;
const ALL_RUNS_BYTES = (GROUP_ROWS * core.MAX_SPAN ** 2 * 2 + 1) * RUN_BYTES;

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
 *     workspace:  ... | each operand's lanes | each answer's lanes | runs | ... | lists, level by level |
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
    if (this.operands < 0)
      this.operands = module.workspace.claim(NAMES.length * GROUP_BYTES + 2 * VECTOR_BYTES + ALL_RUNS_BYTES);
    const [left, lane, end] = [this.local('lanes that search'), this.local('lane'), this.local('end')];
    const workspace = get(PARAMETER.workspace);
    const isList = answers.length > 1;
    const answer = (n: number, value: Code): Code => storeWord(this.laneIn(WORD_BYTES), this.answerAt(n), value);
    const blank = this.header(effect, core.INDEX_BLANK);
    const nothing = isList ? add(this.index(effect), int(core.INDEX_BLANK), WORD_BYTES) : blank;
    const eachLane = (body: Code): Code => [
      set(left, rows),
      when(
        get(left),
        doWhile(
          [set(lane, scalar('ctz', get(left))), body, change(left, 'and', scalar('sub', get(left), int(1)))],
          get(left),
        ),
      ),
    ];
    const columns = [
      core.INDEX_OWNERS,
      core.INDEX_RECORDS,
      ...(effect.layout.grid?.axes ?? []).map((_, axis) => core.INDEX_AXES + axis),
    ];
    const lists = (): Code => [
      set(this.local('shift'), this.header(effect, core.INDEX_SHIFT)),
      set(this.local('mask'), scalar('shrU', int(-1), get(this.local('shift')))),
      set(this.local('starts'), this.header(effect, core.INDEX_STARTS)),
      set(this.local('run'), scalar('add', workspace, int(this.answerAt(2)))),
      eachLane(this.findRuns(effect)),
      columns.map((slot) => set(this.local(`header ${slot}`), this.header(effect, slot))),
      set(end, get(this.local(`lists of level ${level}`))),
      eachLane([
        this.within(effect),
        answer(0, get(this.local('start'))),
        answer(1, get(end)),
        storeWord(get(end), 0, blank),
        change(end, 'add', int(WORD_BYTES)),
      ]),
      set(this.local(`lists of level ${level + 1}`), get(end)),
    ];
    if (isList) this.levels = Math.max(this.levels, level + 1);
    return [
      [...operands].map(([name, lanes]) => spill(this.placeOf(name), lanes, (value) => get(localOf(value)))),
      answers.map((_, n) => [vector(STORE_WHOLE, workspace, vector(I32X4.splat, nothing)), atOffset(this.answerAt(n))]),
      isList ? lists() : eachLane(answer(0, this.askHost(effect, int(0)))),
      answers.map((value, n) =>
        set(localOf(value), [
          vector(serial ? LOAD_SPLAT[WORD_BYTES] : LOAD_LOW[VECTOR_BYTES], workspace),
          atOffset(this.answerAt(n)),
        ]),
      ),
    ];
  }

  /**
   * Lists the runs of positions in the lane's box. All lanes do this before any reads its runs, so that their misses of the
   * cache overlap.
   */
  private findRuns(effect: SearchEffect): Code {
    const isFlat = effect.layout.grid?.axes.length === 2;
    const [y, z, bucket, last, run] = ['y', 'z', 'bucket', 'last', 'run'].map((key) => this.local(key));
    const [shift, mask, starts] = ['shift', 'mask', 'starts'].map((key) => get(this.local(key)));
    const startOf = (number: Code, ahead: number): Code =>
      loadWord(add(starts, number, WORD_BYTES), ahead * WORD_BYTES);
    const note = (first: Code, final: Code): Code => [
      storeWord(get(run), 0, startOf(first, 0)),
      storeWord(get(run), WORD_BYTES, startOf(final, 1)),
      change(run, 'add', int(RUN_BYTES)),
    ];
    const alongY = scalar('mul', get(y), int(core.Y_STEP));
    const turns = isFlat ? alongY : scalar('add', alongY, scalar('mul', get(z), int(core.Z_STEP)));
    const row = [
      set(bucket, scalar('and', scalar('add', this.operand('lowX'), scalar('shrU', turns, shift)), mask)),
      set(last, scalar('add', get(bucket), this.operand('moreX'))),
      // A row that passes the table's end goes on from its start.
      when(scalar('ltU', mask, get(last)), [note(get(bucket), mask), set(bucket, int(0)), change(last, 'and', mask)]),
      note(get(bucket), get(last)),
    ];
    const along = (local: number, axis: 'Y' | 'Z', body: Code): Code => [
      set(local, this.operand(`low${axis}`)),
      doWhile([body, change(local, 'add', int(1))], scalar('leS', get(local), this.operand(`high${axis}`))),
    ];
    return [
      storeWord(this.laneIn(WORD_BYTES), this.answerAt(0), get(run)),
      when(this.operand('method'), isFlat ? along(y, 'Y', row) : along(z, 'Z', along(y, 'Y', row))),
      storeWord(this.laneIn(WORD_BYTES), this.answerAt(1), get(run)),
    ];
  }

  /** Singles decide all but the points within a rounding error of the radius. A lane that meets one starts again. */
  private within(effect: SearchEffect): Code {
    const [method, start, end] = [this.local('method'), this.local('start'), this.local('end')];
    const furthest = this.local('furthest', TYPE.v128);
    const inSingles = (): Code => [
      set(furthest, zeroVector()),
      this.readRuns(effect, true),
      when(vector(V128.anyTrue, vector(F32X4.lt, this.operand('surely'), get(furthest))), [
        set(end, get(start)),
        set(method, int(1)),
      ]),
    ];
    return [
      set(start, get(end)),
      set(method, this.operand('method')),
      effect.layout.grid?.single ? when(scalar('eq', get(method), int(2)), inSingles()) : [],
      when(scalar('eq', get(method), int(1)), this.readRuns(effect, false)),
      when(scalar('eqz', get(method)), set(end, this.askHost(effect, get(end)))),
    ];
  }

  /** One loop goes through all the lane's runs. It moves from one to the next without a branch, which would be mispredicted. */
  private readRuns(effect: SearchEffect, inSingles: boolean): Code {
    const [run, lastRun, position, stop, next] = ['run', 'last run', 'position', 'stop', 'next'].map((key) =>
      this.local(key),
    );
    const point = AXES.slice(0, effect.layout.grid?.axes.length).map((axis) => {
      const wide = this.operand(axis);
      return set(
        this.local(`${axis} asked`, TYPE.v128),
        inSingles ? splatSingle(wide, this.local('wide', TYPE.v128)) : wide,
      );
    });
    const goesOn = scalar('ltU', get(next), get(stop));
    return [
      point,
      set(this.local('limit', TYPE.v128), this.operand(inSingles ? 'possibly' : 'limit')),
      set(this.local('self', TYPE.v128), vector(I32X4.splat, this.operand('self'))),
      set(run, loadWord(this.laneIn(WORD_BYTES), this.answerAt(0))),
      set(lastRun, loadWord(this.laneIn(WORD_BYTES), this.answerAt(1))),
      set(position, loadWord(get(run), 0)),
      doWhile(
        [
          set(stop, loadWord(get(run), WORD_BYTES)),
          Array.from({ length: GROUPS }, (_, group) => this.candidates(effect, inSingles, group * GROUP_ROWS)),
          set(next, scalar('add', get(position), int(GROUPS * GROUP_ROWS))),
          set(position, scalar('select', get(next), loadWord(get(run), RUN_BYTES), goesOn)),
          set(run, scalar('select', get(run), scalar('add', get(run), int(RUN_BYTES)), goesOn)),
        ],
        scalar('ltU', get(run), get(lastRun)),
      ),
    ];
  }

  /** Tests the four candidates that are `ahead` of `position`, of which those before `stop` count. */
  private candidates(effect: SearchEffect, inSingles: boolean, ahead: number): Code {
    const { stride, grid } = effect.layout;
    const [position, stop, end, lanes] = ['position', 'stop', 'end', 'lanes that pass'].map((key) => this.local(key));
    const [gap, distance, near, furthest] = ['gap', 'distance', 'near', 'furthest'].map((key) =>
      this.local(key, TYPE.v128),
    );
    const held = (key: string): Code => get(this.local(key, TYPE.v128));
    const column = (slot: number, size: number): Code => add(get(this.local(`header ${slot}`)), get(position), size);
    const shape = inSingles ? F32X4 : F64X2;
    const coordinate = (axis: number, half: number): Code => {
      const size = grid?.single ? 4 : 8;
      const [address, offset] = [column(core.INDEX_AXES + axis, size), (ahead + half * 2) * size];
      return inSingles || size === 8
        ? loadVector(address, offset)
        : vector(F64X2.fromOtherFloat, loadVector(address, offset, 8));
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
          set(near, vector(F32X4.le, get(distance), held('limit'))),
          set(furthest, vector(I32X4.maxS, get(furthest), vector(V128.and, get(near), get(distance)))),
        ]
      : set(near, [
          vector(V128.shuffle, ...[0, 1].map((half) => vector(F64X2.le, squared(half), held('limit')))),
          LOW_WORDS,
        ]);
    const isSelf = vector(
      I32X4.eq,
      loadVector(column(core.INDEX_OWNERS, WORD_BYTES), ahead * WORD_BYTES),
      held('self'),
    );
    const left = vector(I32X4.splat, scalar('sub', get(stop), get(position)));
    const counts = vector(I32X4.ltS, smallLanes([0, 1, 2, 3].map((lane) => ahead + lane)), left);
    const packing = loadVector(
      add(this.index(effect), get(lanes), VECTOR_BYTES),
      (core.INDEX_PACKINGS + ahead * 16) * WORD_BYTES,
    );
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
    ];
  }

  private answerAt(n: number): number {
    return this.operands + NAMES.length * GROUP_BYTES + n * VECTOR_BYTES;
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
