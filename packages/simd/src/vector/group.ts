import { STORAGE_BYTES } from '../../../core/src/internal.js';
import { V128 } from '../binary/opcodes.js';
import { INTEGER_RANGES, magnitude } from '../ir/facts.js';
import { type Cell, conjuncts, type Node } from '../ir/node.js';
import { IDENTITIES, isNode, nodesOf, type Program, SEARCH_OPERANDS, type Statement, type Sum } from '../ir/program.js';
import { loadLanes, packLanes, widenMask } from './convert.js';
import type { Effect, Lanes, LogEffect, OutputEffect, SumType } from './effects.js';
import { Lowering } from './lowering.js';
import { GROUP_ROWS, type Vector, Vectors } from './vectors.js';

/**
 * What a kernel does to a group when all its rows match, and when only some do. An output that every row stores is only
 * among the latter, since the last word of a call goes that way.
 */
export interface Groups {
  readonly full: readonly Effect[];
  readonly partial: readonly Effect[];
}

/** Integer addends up to this size leave every sum exact in a double, so wrapping each is the same as wrapping last. */
const EXACT_ADDEND = 2 ** 48;

function sumTypeOf({ storage }: Cell, steps: readonly Sum[]): SumType {
  const wraps = ({ op, addend }: Sum): boolean => op === 'add' && addend.integer && magnitude(addend) <= EXACT_ADDEND;
  if (INTEGER_RANGES[storage] && steps.every(wraps)) return 'i32';
  return storage === 'f32' && steps.every(({ addend, stored }) => addend.single && stored) ? 'f32' : 'f64';
}

/**
 * The innermost condition that encloses all the commands, if there is one. It is taken whole, so that its costly parts
 * are still skipped where its earlier ones fail.
 */
function conditionOfCommands(statements: readonly Statement[]): Node | undefined {
  const conditions = statements.flatMap((statement) => (statement.kind === 'log' ? statement.when : []));
  const parts = conditions.map((condition) => conjuncts(condition));
  let [shared] = conditions;
  while (!parts.every((each) => each.has(shared))) {
    if (shared.op !== 'both') return undefined;
    [shared] = shared.args;
  }
  return shared.op === 'constant' ? undefined : shared;
}

class GroupLowering {
  private readonly vectors: Vectors;
  private readonly lowering: Lowering;
  private readonly used: ReadonlySet<Node>;

  constructor(private readonly program: Program) {
    this.vectors = new Vectors(program.serial);
    this.lowering = new Lowering(this.vectors);
    this.used = new Set(nodesOf(program));
  }

  groups(): Groups {
    const { program, vectors, lowering } = this;
    const sequence = program.serial ? this.sequence(program.sequence) : this.drained(program.sequence);
    const deferred = program.deferred.op === 'constant' ? undefined : lowering.mask(program.deferred);
    if (deferred) sequence.push({ kind: 'deferred', value: deferred });
    const outputs = this.outputs();
    const all = deferred && vectors.op(V128.not, deferred);
    const some = deferred ? vectors.op(V128.andNot, vectors.rows(), deferred) : vectors.rows();
    const full = [...sequence, ...this.results(all), ...outputs.filter(({ value }) => !value.uniform)];
    const partial = [...sequence, ...this.results(program.serial ? all : some), ...outputs];
    lowering.carried.finish();
    return { full, partial };
  }

  private lanesOf(node: Node, storage: Cell['storage']): Lanes {
    const { lowering } = this;
    return storage === 'f64' ? lowering.double(node) : [storage === 'f32' ? lowering.single(node) : lowering.int(node)];
  }

  private sequence(statements: readonly Statement[]): Effect[] {
    const { lowering, vectors, program } = this;
    return statements.flatMap((statement): Effect | Effect[] => {
      if (statement.kind === 'fetch') {
        const { node } = statement;
        return this.used.has(node) ? { kind: 'fetch', lanes: this.lanesOf(node, node.name as Cell['storage']) } : [];
      }
      if (statement.kind === 'loop') {
        const [entry, again] = [lowering.mask(statement.entry), lowering.mask(statement.again)];
        return {
          kind: 'loop',
          loop: statement,
          entry,
          again,
          body: this.sequence(statement.body),
          ...lowering.carried.of(statement),
        };
      }
      const mask = lowering.mask(statement.when);
      if (statement.kind === 'seldom') return { kind: 'seldom', value: mask };
      if (statement.kind === 'search') {
        const operands = new Map(
          [...statement.operands].map(([name, node]) => [name, this.lanesOf(node, SEARCH_OPERANDS[name])]),
        );
        return { ...statement, value: mask, operands, answers: statement.answers.map((node) => lowering.int(node)) };
      }
      if (statement.kind === 'put') {
        const { address, value, storage, cell } = statement;
        return {
          kind: 'scatter',
          value: mask,
          addresses: lowering.int(address),
          lanes: this.lanesOf(value, storage),
          size: STORAGE_BYTES[storage],
          cell,
        };
      }
      // The guard lets a group with no such command skip the work on its values.
      const guarded = (lanes: Vector): Vector =>
        vectors.guarded(
          V128.or,
          [lanes, lanes],
          [0, 1].map(() => ({ mask, negated: false })),
        );
      const words = statement.words.map((word) =>
        !isNode(word) ? word : word.op === 'constant' ? word.value : lowering.double(word).map(guarded),
      );
      const entry: LogEffect = { kind: 'log', value: mask, words };
      return program.serial ? [entry, this.drain([entry])] : entry;
    });
  }

  /** A sequence, and then one `drain` for all its commands. */
  private drained(statements: readonly Statement[]): Effect[] {
    const effects = this.sequence(statements);
    const entries = effects.filter((effect) => effect.kind === 'log');
    if (entries.length === 0) return effects;
    const drain = this.drain(entries);
    const before = effects.slice(0, -entries.length);
    const shared = entries.length > 1 && !before.includes(entries[0]) && conditionOfCommands(statements);
    if (!shared) return [...effects, drain];
    return [...before, { kind: 'branch', value: this.lowering.mask(shared), body: [...entries, drain] }];
  }

  private drain(entries: readonly LogEffect[]): Effect {
    return { kind: 'drain', entries, caller: this.lowering.double(this.program.caller as Node) };
  }

  private outputs(): OutputEffect[] {
    const { outputs } = this.program;
    return [...new Set(outputs.map(({ when }) => when))].map((when) => ({
      kind: 'output',
      value: this.lowering.mask(when),
      outputs: outputs.flatMap(({ when: other, value }, position) =>
        other === when ? { position, lanes: this.lanesOf(value, value.single ? 'f32' : 'f64') } : [],
      ),
    }));
  }

  /** Rows outside `active` get the value of `otherwise`. */
  private blend(lanes: Lanes, active: Vector | undefined, otherwise: (half: number) => Vector): Lanes {
    const { vectors } = this;
    if (!active) return lanes;
    const masks = lanes.length === 1 ? [active] : widenMask(vectors, active);
    return lanes.map((value, half) => vectors.select(masks[half], value, otherwise(half)));
  }

  private store(cell: Cell, node: Node, active: Vector | undefined): Effect[] {
    const { vectors } = this;
    const wide = cell.storage === 'f64';
    const old = (half: number): Vector => (wide ? vectors.load(cell, half * 2, 2) : loadLanes(vectors, cell));
    const lanes = this.blend(this.lanesOf(node, cell.storage), active, old);
    if (vectors.serial) return [{ kind: 'store', span: { cell, first: 0, rows: 1 }, value: lanes[0] }];
    if (wide) return lanes.map((value, half) => ({ kind: 'store', span: { cell, first: half * 2, rows: 2 }, value }));
    return [{ kind: 'store', span: { cell, first: 0, rows: GROUP_ROWS }, value: packLanes(vectors, cell, lanes[0]) }];
  }

  private sums(active: Vector | undefined): Effect[] {
    const { vectors } = this;
    const { sums } = this.program;
    const cells = new Map(
      sums.map(({ cell }) => [
        cell,
        sumTypeOf(
          cell,
          sums.filter((sum) => sum.cell === cell),
        ),
      ]),
    );
    const steps = sums.map((sum) => {
      const type = cells.get(sum.cell) as SumType;
      const identity = (): Vector =>
        vectors[type === 'i32' ? 'int' : type === 'f32' ? 'single' : 'double'](IDENTITIES[sum.op]);
      return { ...sum, type, lanes: this.blend(this.lanesOf(sum.addend, type), active, identity) };
    });
    return sums.length === 0 ? [] : [{ kind: 'sums', steps, cells }];
  }

  private results(active: Vector | undefined): Effect[] {
    const { stores, written } = this.program;
    const effects = this.sums(active);
    for (const [cell, node] of stores) effects.push(...this.store(cell, node, active));
    for (const [argument, condition] of written) {
      if (condition.op !== 'constant')
        effects.push({ kind: 'written', argument, value: this.lowering.mask(condition) });
    }
    return effects;
  }
}

export function lowerProgram(program: Program): Groups {
  return new GroupLowering(program).groups();
}
