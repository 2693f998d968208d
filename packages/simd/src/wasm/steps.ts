import type { Skippable, Step } from '../vector/schedule.js';
import { areTwins, type Instruction, type Vector } from '../vector/vectors.js';
import { type Code, change, get, int, scalar, set, vector, when, zeroVector } from './code.js';
import type { Columns } from './columns.js';
import { type ModuleBuilder, PARAMETER } from './module.js';
import { F64X2, I32X4, TYPE, V128 } from './opcodes.js';
import type { OutputEncoder } from './outputs.js';

/** Bit n in lane n, little-endian. */
const LANE_BITS = [1, 0, 0, 0, 2, 0, 0, 0, 4, 0, 0, 0, 8, 0, 0, 0];

type Call = Extract<Instruction, { kind: 'call' }>;

/** Where in its word a group lies. */
export interface Position {
  /** Rows past the pointers. */
  readonly ahead: number;
  /** The bit of its first row. */
  readonly bit: Code;
}

/** Encodes the work on one group of rows. Each vector has a local of its own, which engines make a register. */
export class StepEncoder {
  /** The optional arguments whose membership the code reads. */
  readonly optionals: Set<number> = new Set();

  constructor(
    private readonly module: ModuleBuilder,
    private readonly columns: Columns,
    private readonly outputs: OutputEncoder,
  ) {}

  /** The local that holds the current word of a bitset. `members` and `written` belong to an argument. */
  word(bitset: 'matches' | 'deferred' | 'members' | 'written', argument?: number): number {
    return this.module.local(`${bitset} ${argument}`);
  }

  uniforms(vectors: Iterable<Vector>): Code {
    const position = { ahead: 0, bit: int(0) };
    const laneBits = set(this.module.local(LANE_BITS, TYPE.v128), [vector(V128.const), LANE_BITS]);
    return [laneBits, [...vectors].map((value) => this.compute(value, position))];
  }

  group(steps: readonly Step[], position: Position): Code {
    return steps.map((step) => {
      switch (step.kind) {
        case 'compute':
          return this.computeAll(step.vectors, position);
        case 'skippable':
          return this.skippable(step, position);
        case 'store':
          return this.columns.store(step.span, position.ahead, this.read(step.value));
        case 'output': {
          const rows = scalar('and', vector(I32X4.bitmask, this.read(step.value)), this.matching(position));
          const first = scalar('add', scalar('mul', get(PARAMETER.from), int(32)), position.bit);
          return this.outputs.keep(step, rows, first, (value) => this.read(value));
        }
        default: {
          const bits = scalar('shl', vector(I32X4.bitmask, this.read(step.value)), position.bit);
          return change(this.word(step.kind, step.kind === 'written' ? step.argument : undefined), 'or', bits);
        }
      }
    });
  }

  /** The matches of a group in its lowest bits, below those of the groups after it. */
  private matching({ bit }: Position): Code {
    return scalar('shrU', get(this.word('matches')), bit);
  }

  private local(value: Vector): number {
    return this.module.local(value, TYPE.v128);
  }

  private read(value: Vector): Code {
    return get(this.local(value));
  }

  private skippable({ guards, vectors, results }: Skippable, position: Position): Code {
    const passing = guards
      .map(({ mask, negated }) => (negated ? vector(V128.not, this.read(mask)) : this.read(mask)))
      .reduce((rows, more) => vector(V128.and, rows, more));
    return when(
      vector(V128.anyTrue, passing),
      this.computeAll(vectors, position),
      // Left as they were, they would stay live from one group to the next.
      results.map((value) => set(this.local(value), zeroVector())),
    );
  }

  private computeAll(vectors: readonly Vector[], position: Position): Code {
    return vectors.map((value) => {
      if (value.instruction.kind !== 'call') return this.compute(value, position);
      const twins = vectors.filter((other) => areTwins(value, other));
      return twins[0] === value ? this.callByRow(twins, position) : [];
    });
  }

  /** Computes any vector but a call that differs by row. */
  private compute(value: Vector, position: Position): Code {
    const { instruction } = value;
    const local = this.local(value);
    const operands = value.args.map((arg) => this.read(arg));
    switch (instruction.kind) {
      case 'plain':
        return set(local, [vector(instruction.opcode, operands), instruction.immediate ?? []]);
      case 'shift': {
        const { opcode, count } = instruction;
        return set(
          local,
          vector(opcode, operands[0], count ? int(count) : [vector(I32X4.extractLane, operands[1]), 0]),
        );
      }
      case 'parameter':
        return set(
          local,
          vector(instruction.name === 'key' ? I32X4.splat : F64X2.splat, get(PARAMETER[instruction.name])),
        );
      case 'load':
        return set(local, this.columns.load(instruction.span, position.ahead));
      case 'rows': {
        const { argument } = instruction;
        if (argument !== undefined) this.optionals.add(argument);
        const word = get(this.word(argument === undefined ? 'matches' : 'members', argument));
        const laneBits = get(this.module.local(LANE_BITS, TYPE.v128));
        const lanes = vector(I32X4.splat, scalar('shrU', word, position.bit));
        return set(local, vector(I32X4.eq, vector(V128.and, lanes, laneBits), laneBits));
      }
      case 'call':
        return when(
          vector(V128.anyTrue, operands[0]),
          set(local, vector(F64X2.splat, this.call(value, 0))),
          set(local, operands[1]),
        );
    }
  }

  private call({ instruction, args }: Vector, lane: number): Code {
    const operands = args.slice(2).map((arg) => [vector(F64X2.extractLane, this.read(arg)), lane]);
    return this.module.call((instruction as Call).name, operands);
  }

  /** Goes row by row: a cosine takes the branches that the sine of its angle just took, so they are predicted. */
  private callByRow(twins: readonly Vector[], position: Position): Code {
    const [mask, otherwise] = twins[0].args.map((arg) => this.read(arg));
    const { first } = twins[0].instruction as Call;
    const rows = this.module.local('rows that call');
    const matching = this.matching(position);
    const replace = (value: Vector, lane: number): Code =>
      set(this.local(value), [vector(F64X2.replaceLane, this.read(value), this.call(value, lane)), lane]);
    const row = (lane: number): Code =>
      when(
        scalar('and', get(rows), int(1 << (first + lane))),
        twins.map((value) => replace(value, lane)),
      );
    return [
      twins.map((value) => set(this.local(value), otherwise)),
      set(rows, scalar('and', vector(I32X4.bitmask, mask), matching)),
      [row(0), row(1)],
    ];
  }
}
