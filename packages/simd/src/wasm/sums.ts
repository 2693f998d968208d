import { RECORD_ADDENDS, STORAGE_BYTES } from '../../../core/src/internal.js';
import {
  atOffset,
  type Code,
  change,
  double,
  doWhile,
  get,
  int,
  load,
  loadWord,
  scalar,
  set,
  store,
  VECTOR_BYTES,
  vector,
  when,
} from '../binary/code.js';
import { type ModuleBuilder, PARAMETER } from '../binary/module.js';
import { F64X2, LOAD_LOW, type SCALAR, TRUNCATE_TO_I64, TYPE, V128 } from '../binary/opcodes.js';
import { INTEGER_RANGES } from '../ir/facts.js';
import type { Cell } from '../ir/node.js';
import { IDENTITIES } from '../ir/program.js';
import type { SumsEffect, SumType } from '../vector/effects.js';
import { GROUP_ROWS, type Vector } from '../vector/vectors.js';
import type { Columns } from './columns.js';
import { spill } from './workspace.js';

type Instruction = keyof typeof SCALAR;

/** Reads what a group gives to one step of a sum. */
interface Addends {
  lane(step: number, lane: number): Code;
  /** Two lanes of doubles. */
  half(step: number, half: number): Code;
}

const LOADS: Readonly<Record<string, Instruction>> = {
  i8: 'loadI8',
  u8: 'loadU8',
  i16: 'loadI16',
  u16: 'loadU16',
  f32: 'loadF32',
  f64: 'loadF64',
};
const STORES: Readonly<Record<string, Instruction>> = {
  i8: 'store8',
  u8: 'store8',
  i16: 'store16',
  u16: 'store16',
  f32: 'storeF32',
  f64: 'storeF64',
};
const OPERATIONS: Readonly<Record<SumType, Record<string, Instruction>>> = {
  i32: { add: 'add' },
  f32: { add: 'addF32', min: 'minF32', max: 'maxF32' },
  f64: { add: 'addF64', min: 'minF64', max: 'maxF64' },
};

/**
 * Accumulates into singletons in row order. On one thread each group's addends are folded at once. When the rows are
 * shared, the record has a place for them, group after group, and the main thread folds them afterwards.
 */
export class SumEncoder {
  /** The bytes of one group's addends. */
  readonly groupBytes: number = 0;
  private readonly offsets: number[] = [];
  private readonly staging: number;

  constructor(
    private readonly module: ModuleBuilder,
    private readonly columns: Columns,
    private readonly sums: SumsEffect,
  ) {
    for (const { type } of sums.steps) {
      this.offsets.push(this.groupBytes);
      this.groupBytes += GROUP_ROWS * STORAGE_BYTES[type];
    }
    this.staging = module.workspace.claim(this.groupBytes);
  }

  begin(): Code {
    const totals = [...this.sums.cells].map(([cell, type]) => {
      const value = load(LOADS[cell.storage] ?? 'load', get(this.columns.block(cell.block)), cell.offset);
      return set(this.total(cell), type === 'f64' ? toDouble(value, cell.storage) : value);
    });
    return [set(this.module.local('addends'), loadWord(get(PARAMETER.record), RECORD_ADDENDS * 4)), totals];
  }

  /** `row` is the group's first, in its page. */
  add({ steps }: SumsEffect, row: Code, read: (value: Vector) => Code): Code {
    const [addends, place] = [this.module.local('addends'), this.module.local('addends of the group')];
    const spills = (address: Code, from: number): Code =>
      steps.map(({ lanes }, n) => spill(from + this.offsets[n], lanes, read, address));
    const workspace = get(PARAMETER.workspace);
    const half = (n: number, which: number): Code => read(steps[n].lanes[which]);
    return when(
      get(addends),
      [set(place, this.placeOf(row)), spills(get(place), 0)],
      steps.every(({ type }) => type === 'f64')
        ? this.fold({ lane: (n, lane) => [vector(F64X2.extractLane, half(n, lane >> 1)), lane & 1], half })
        : [spills(workspace, this.staging), this.fold(this.addendsAt(workspace, this.staging))],
    );
  }

  /** Stores the totals, unless the addends were left for later. */
  end(): Code {
    return when(scalar('eqz', get(this.module.local('addends'))), this.storeTotals());
  }

  /** Folds what was left for the words `from..to-1`. */
  foldAll(): Code {
    const { module } = this;
    const [left, bit, place] = ['rows left', 'bit', 'addends of the group'].map((key) => module.local(key));
    const word = PARAMETER.from;
    const group = [
      set(bit, scalar('and', scalar('ctz', get(left)), int(-GROUP_ROWS))),
      set(place, this.placeOf(scalar('add', scalar('mul', get(word), int(32)), get(bit)))),
      this.fold(this.addendsAt(get(place), 0)),
      change(left, 'and', scalar('shl', int(-1 << GROUP_ROWS), get(bit))),
    ];
    const matches = loadWord(scalar('add', get(PARAMETER.record), scalar('mul', get(word), int(4))), 0);
    const words = [set(left, matches), when(get(left), doWhile(group, get(left))), change(word, 'add', int(1))];
    return [doWhile(words, scalar('ltU', get(word), get(PARAMETER.to))), this.storeTotals()];
  }

  private placeOf(row: Code): Code {
    return scalar('add', get(this.module.local('addends')), scalar('mul', row, int(this.groupBytes / GROUP_ROWS)));
  }

  private total(cell: Cell): number {
    return this.module.local(cell, TYPE[this.sums.cells.get(cell) as SumType]);
  }

  private addendsAt(address: Code, from: number): Addends {
    return {
      lane: (n, lane) => {
        const { type } = this.sums.steps[n];
        return load(LOADS[type] ?? 'load', address, from + this.offsets[n] + lane * STORAGE_BYTES[type]);
      },
      half: (n, half) => [
        vector(LOAD_LOW[VECTOR_BYTES], address),
        atOffset(from + this.offsets[n] + half * VECTOR_BYTES),
      ],
    };
  }

  private fold(addends: Addends): Code {
    return [...this.sums.cells].map(([cell, type]) => {
      const total = this.total(cell);
      const steps = this.sums.steps.flatMap((step, n) => (step.cell === cell ? { ...step, n } : []));
      const rounds = type === 'f64' && cell.storage !== 'f64';
      const rows = Array.from({ length: GROUP_ROWS }, (_, lane) =>
        steps.map(({ op, stored, n }) => [
          change(total, OPERATIONS[type][op], addends.lane(n, lane)),
          rounds && stored ? set(total, toDouble(fromDouble(get(total), cell.storage), cell.storage)) : [],
        ]),
      );
      if (!rounds) return rows;
      // Each row waits for the slow rounding of the one before, so a group that adds nothing is passed over.
      const changes = steps.flatMap(({ op, n }) =>
        [0, 1].map((half) => vector(V128.xor, addends.half(n, half), vector(F64X2.splat, double(IDENTITIES[op])))),
      );
      return when(
        vector(
          V128.anyTrue,
          changes.reduce((some, more) => vector(V128.or, some, more)),
        ),
        rows,
      );
    });
  }

  private storeTotals(): Code {
    return [...this.sums.cells].map(([cell, type]) => {
      const value = type === 'f64' ? fromDouble(get(this.total(cell)), cell.storage) : get(this.total(cell));
      return store(STORES[cell.storage] ?? 'store', get(this.columns.block(cell.block)), cell.offset, value);
    });
  }
}

function toDouble(value: Code, storage: Cell['storage']): Code {
  return storage === 'f64'
    ? value
    : scalar(storage === 'f32' ? 'f64FromF32' : storage === 'u32' ? 'f64FromU' : 'f64FromS', value);
}

/** What a typed array would read back. */
function fromDouble(value: Code, storage: Cell['storage']): Code {
  const range = INTEGER_RANGES[storage];
  if (!range) return storage === 'f32' ? scalar('f32FromF64', value) : value;
  const wraps = scalar('mulF64', scalar('truncF64', scalar('mulF64', value, double(2 ** -32))), double(2 ** 32));
  const word = scalar('wrap', [scalar('subF64', value, wraps), TRUNCATE_TO_I64]);
  const spare = int(32 - 8 * STORAGE_BYTES[storage]);
  return scalar(range[0] < 0 ? 'shrS' : 'shrU', scalar('shl', word, spare), spare);
}
