import {
  atOffset,
  type Code,
  change,
  get,
  int,
  loadWord,
  scalar,
  set,
  smallLanes,
  vector,
  when,
  zeroVector,
} from '../binary/code.js';
import { type ModuleBuilder, PARAMETER } from '../binary/module.js';
import { F64X2, I32X4, LOAD_LOW, TYPE, V128 } from '../binary/opcodes.js';
import type { Loop } from '../ir/program.js';
import type { Skippable, Step } from '../vector/schedule.js';
import { areTwins, GROUP_ROWS, type Instruction, type Vector } from '../vector/vectors.js';
import type { Columns } from './columns.js';
import type { LogEncoder } from './log.js';
import { LookupEncoder } from './lookups.js';
import { encodeLoop, runningIn } from './loops.js';
import type { OutputEncoder } from './outputs.js';
import { gather, scatter } from './scatter.js';
import type { SearchEncoder } from './search.js';
import type { SumEncoder } from './sums.js';

/** Bit n in lane n. */
const LANE_BITS = [1, 2, 4, 8];
const LANE_ROWS = [0, 1, 2, 3];

type Call = Extract<Instruction, { kind: 'call' }>;

/** Where in its word a group lies. */
interface Position {
  /** Rows past the pointers. */
  readonly ahead: number;
  /** The bit of its first row. */
  readonly bit: Code;
  /** The innermost loop around the code. */
  readonly loop?: Loop;
  /** Whether it is known that no correction changes anything. */
  readonly ordinary?: boolean;
  /** A mask that is known to have no lane. */
  readonly empty?: Vector;
}

/** The encoders of the effects that keep state from group to group. */
export interface Sinks {
  readonly outputs: OutputEncoder;
  readonly log: LogEncoder;
  readonly searches: SearchEncoder;
  readonly sums: SumEncoder | undefined;
}

/** Encodes the work on one group of rows. Each vector has a local of its own, which engines make a register. */
export class StepEncoder {
  /** The optional arguments whose membership the code reads. */
  readonly optionals: Set<number> = new Set();
  readonly lookups: LookupEncoder;

  constructor(
    private readonly module: ModuleBuilder,
    private readonly columns: Columns,
    private readonly sinks: Sinks,
    private readonly serial: boolean,
  ) {
    this.lookups = new LookupEncoder(module);
  }

  /** The local that holds the current word of a bitset. `members` and `written` belong to an argument. */
  word(bitset: 'matches' | 'deferred' | 'members' | 'written', argument?: number): number {
    return this.module.local(`${bitset} ${argument}`);
  }

  uniforms(vectors: Iterable<Vector>): Code {
    const position = { ahead: 0, bit: int(0) };
    const laneBits = set(this.module.local(LANE_BITS, TYPE.v128), smallLanes(this.serial ? [1, 1, 1, 1] : LANE_BITS));
    return [laneBits, [...vectors].map((value) => this.compute(value, position))];
  }

  group(steps: readonly Step[], position: Position): Code {
    const hint = steps.findIndex(({ kind }) => kind === 'seldom');
    // Only an innermost loop is encoded twice, so that nesting does not multiply the code.
    if (hint >= 0 && steps.every(({ kind }) => kind !== 'loop' && kind !== 'search')) {
      const [{ value }, ...rest] = steps.slice(hint) as [{ value: Vector }, ...Step[]];
      const branches = when(
        vector(V128.anyTrue, this.read(value)),
        this.group(rest, position),
        this.group(rest, { ...position, empty: value }),
      );
      return [this.group(steps.slice(0, hint), position), branches];
    }
    const code = steps.map((step) => this.step(step, position));
    return position.loop ? code : [this.columns.locate(position.ahead), code];
  }

  /** Whether all the corrections in some steps are needless in this call, if they have any. */
  isOrdinary(steps: readonly Step[]): Code | undefined {
    const masks = steps
      .flatMap((step) => (step.kind === 'branch' ? step.steps : step))
      .flatMap((step) => (step.kind === 'compute' || step.kind === 'skippable' ? step.vectors : []))
      .flatMap(({ instruction, args }) => (instruction.kind === 'correction' ? args[2] : []));
    if (masks.length === 0) return undefined;
    const all = [...new Set(masks)].map((mask) => this.read(mask)).reduce((a, b) => vector(V128.and, a, b));
    return scalar('eqz', vector(V128.anyTrue, vector(V128.not, all)));
  }

  private step(step: Step, position: Position): Code {
    const { module, sinks, serial } = this;
    const read = (value: Vector): Code => this.read(value);
    const rowsIn = (mask: Vector): Code => scalar('and', vector(I32X4.bitmask, read(mask)), this.running(position));
    switch (step.kind) {
      case 'compute':
        return this.computeAll(step.vectors, position);
      case 'skippable':
        return this.skippable(step, position);
      case 'branch':
        return when(
          vector(V128.anyTrue, read(step.value)),
          step.steps.map((inner) => this.step(inner, position)),
        );
      case 'fetch':
      case 'seldom':
        return [];
      case 'store':
        return this.columns.store(step.span, position.ahead, read(step.value));
      case 'scatter':
        return scatter(step, rowsIn(step.value), serial ? 1 : GROUP_ROWS, read);
      case 'output':
        return sinks.outputs.keep(step, rowsIn(step.value), this.firstRow(position), read);
      case 'log':
        return sinks.log.note(step, rowsIn(step.value), read);
      case 'search':
        return sinks.searches.search(step, rowsIn(step.value), (value) => this.local(value), serial);
      case 'drain':
        return sinks.log.drain(step.entries, step.caller, read, serial);
      case 'sums':
        return sinks.sums?.add(step, this.firstRow(position), read) ?? [];
      case 'loop':
        return encodeLoop(module, step, {
          running: this.running(position),
          maskOf: (bits) => this.maskOf(bits),
          local: (value) => this.local(value),
          body: () => this.group(step.steps, { ...position, loop: step.loop }),
        });
      default: {
        const bits = scalar('shl', serial ? rowsIn(step.value) : vector(I32X4.bitmask, read(step.value)), position.bit);
        if (step.kind === 'deferred') return change(this.word('deferred'), 'or', bits);
        return when(get(PARAMETER.tracked), change(this.word('written', step.argument), 'or', bits));
      }
    }
  }

  /** The lanes that are running, in the lowest four bits. The higher ones mean nothing. */
  private running({ bit, loop }: Position): Code {
    if (this.serial) return int(1);
    return loop ? get(runningIn(this.module, loop)) : scalar('shrU', get(this.word('matches')), bit);
  }

  private maskOf(bits: Code): Code {
    const laneBits = get(this.module.local(LANE_BITS, TYPE.v128));
    return vector(I32X4.eq, vector(V128.and, vector(I32X4.splat, bits), laneBits), laneBits);
  }

  private firstRow({ bit }: Position): Code {
    return scalar('add', scalar('mul', get(PARAMETER.from), int(32)), bit);
  }

  private local(value: Vector): number {
    return this.module.local(value, TYPE.v128);
  }

  private read(value: Vector): Code {
    return get(this.local(value));
  }

  private skippable({ guards, vectors, results }: Skippable, position: Position): Code {
    if (guards.every(({ mask, negated }) => negated && mask === position.empty))
      return this.computeAll(vectors, position);
    const passing = guards
      .map(({ mask, negated }) => (negated ? vector(V128.not, this.read(mask)) : this.read(mask)))
      .reduce((rows, more) => vector(V128.and, rows, more));
    return when(
      position.loop
        ? scalar('and', vector(I32X4.bitmask, passing), this.running(position))
        : vector(V128.anyTrue, passing),
      this.computeAll(vectors, position),
      // Left as they were, they would stay live from one group to the next.
      results.map((value) => set(this.local(value), zeroVector())),
    );
  }

  private computeAll(vectors: readonly Vector[], position: Position): Code {
    return vectors.map((value) => {
      if (value.instruction.kind !== 'call' || value.flat) return this.compute(value, position);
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
      case 'plain': {
        const chosen = value.guards.findIndex((guard) => guard?.negated && guard.mask === position.empty);
        if (chosen >= 0 && instruction.opcode !== V128.or) return set(local, operands[chosen]);
        return set(local, [vector(instruction.opcode, operands), instruction.immediate ?? []]);
      }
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
        return set(local, this.maskOf(scalar('shrU', word, position.bit)));
      }
      case 'address':
        return set(local, vector(I32X4.splat, get(this.columns.block(instruction.block))));
      case 'row': {
        const first = vector(I32X4.splat, this.firstRow(position));
        return set(local, this.serial ? first : vector(I32X4.add, first, smallLanes(LANE_ROWS)));
      }
      case 'gather':
        return set(
          local,
          gather(instruction, (lane) => this.lookups.lane(value.args[0], lane)),
        );
      case 'record': {
        const record = loadWord(this.lookups.lane(value.args[0], instruction.lane), 0);
        return set(local, [vector(LOAD_LOW[16], record), atOffset(instruction.offset)]);
      }
      case 'found block':
      case 'found row':
        return set(local, this.lookups.find(value));
      case 'correction':
        return set(local, position.ordinary ? operands[0] : vector(instruction.opcode, operands[0], operands[1]));
      case 'carried':
        return [];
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
    const matching = this.running(position);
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
