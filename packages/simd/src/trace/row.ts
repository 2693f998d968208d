import { type Argument, type Field, IDS, indexReachOf, isListed, STORAGE_BYTES } from '../../../core/src/internal.js';
import type { Graph } from '../ir/graph.js';
import { type Cell, ID_BLOCK, LISTED, type Node } from '../ir/node.js';
import type { Program, Sum } from '../ir/program.js';
import { CURES, Refusal } from '../refusal.js';
import { encodeField } from './fields.js';
import type { Flow, Slot } from './flow.js';
import { randomAt } from './random.js';
import { needMutable, needSerial, type Strategy } from './strategy.js';
import { asSums } from './sums.js';
import { booleanValue, merge, numberValue, toCondition, toNumber, UNDEFINED, type Value } from './values.js';

/** Arguments that name one definition share the block of the first. */
export function blockOf(args: readonly Argument[], argument: number): number {
  const { name } = args[argument].definition;
  if (args[argument].reach) return argument;
  return args.findIndex((arg) => arg.kind !== 'lookup' && !arg.reach && arg.definition.name === name);
}

/** What the function's arguments give it of one row: fields, the entity's id, its random numbers and provisional ids. */
export class Row {
  /** The function's parameters, and after them each reference in the records of `others` and `nearby`. */
  readonly args: readonly Argument[];
  /** For each such parameter, where in `args` its references begin. */
  readonly firstParts: readonly number[];
  readonly sums: Sum[] = [];
  /** By `nameOf`, the fields that are indexed at run time, that are read from other entities, and that are written. */
  readonly indexed: Set<string> = new Set();
  readonly lookedUp: Set<string> = new Set();
  readonly assigned: Set<string> = new Set();
  /** How many statements `results` has added. */
  singletonStores = 0;
  private readonly cells = new Map<string, Slot & { readonly cell: Cell }>();
  private readonly written: readonly Slot[];
  private readonly listed: boolean;
  private readonly draws: Slot;
  private readonly creations: Slot;

  constructor(
    private readonly graph: Graph,
    private readonly flow: Flow,
    private readonly strategy: Strategy,
    readonly parameters: readonly Argument[],
  ) {
    const args = [...parameters];
    this.firstParts = parameters.map((parameter) => {
      const parts = indexReachOf(parameter)?.layout.parts ?? [];
      return args.push(...parts.map(({ definition }) => ({ ...parameter, definition }))) - parts.length;
    });
    this.args = args;
    this.listed = isListed(parameters);
    this.written = args.map(() => ({ initial: booleanValue(graph.never) }));
    this.draws = { initial: numberValue(graph.never) };
    this.creations = { initial: numberValue(graph.never) };
  }

  /** What the function receives at a position. */
  parameter(argument: number): Value {
    if (argument === this.parameters.length) return { kind: 'context' };
    const { kind } = this.args[argument];
    if (kind === 'lookup' || kind === 'others' || kind === 'nearby') return { kind, argument };
    const reference: Value = { kind: 'reference', argument };
    if (kind !== 'optional' && kind !== 'parent') return reference;
    return merge(this.graph, this.graph.input('present', { value: argument }), reference, UNDEFINED);
  }

  placeOf(argument: number): { block: number; kind: Argument['kind'] } {
    const block = blockOf(this.args, argument);
    return { block, kind: this.args[block].kind };
  }

  /** The byte address of the block in which the row has an argument's component, and the row within it. */
  locate(argument: number): { address: Node; row: Node } {
    const { graph } = this;
    const { block, kind } = this.placeOf(argument);
    if (!this.listed || kind === 'singleton')
      return { address: graph.input('address', { value: block }), row: graph.input('row') };
    const detail = { value: block, name: LISTED };
    return { address: graph.input('address', detail), row: graph.input('row', detail) };
  }

  nameOf(argument: number, field: Field): string {
    return `\`${this.args[argument].definition.name}.${field.name}\``;
  }

  field(argument: number, name: string): Field {
    const { definition } = this.args[argument];
    const field = definition.fields.find((candidate) => candidate.name === name);
    if (!field) throw new Refusal(`uses \`${name}\`, which is not a field of ${definition.name}`, CURES.mistake);
    const { kind } = field.type.kind === 'array' ? field.type.element : field.type;
    if (kind === 'i64' || kind === 'u64' || kind === 'string' || kind === 'object')
      throw new Refusal(`uses the ${kind} field ${this.nameOf(argument, field)}`, CURES.separate);
    return field;
  }

  read(argument: number, field: Field, element: number): Node {
    return this.numberIn(this.slot(argument, field, element));
  }

  expectWritable(argument: number, field: Field): void {
    const name = this.nameOf(argument, field);
    const { writable, kind, reach } = this.args[argument];
    if (!writable)
      throw new Refusal(
        `writes ${name} through ${kind === 'lookup' ? 'a lookup' : reach ? `${kind}()` : 'read()'}`,
        CURES.mistake,
      );
    this.assigned.add(name);
  }

  write(argument: number, field: Field, element: number, value: Value): void {
    const { graph, flow, strategy } = this;
    this.expectWritable(argument, field);
    const slot = this.slot(argument, field, element);
    const stored = encodeField(graph, flow, field, value, this.nameOf(argument, field));
    if (slot.cell.stride > 0 || strategy.serial) {
      flow.set(slot, numberValue(stored));
      return;
    }
    const accumulates = value.kind === 'number' && !flow.loop && !/^(bool|enum|entity)$/.test(field.type.kind);
    const steps = accumulates ? asSums(graph, slot.cell, value.node, this.numberIn(slot), flow.path.live) : undefined;
    if (!steps) needSerial(strategy);
    this.sums.push(...(steps ?? []));
    // The total so far is not known until the rows are folded, so nothing else may use it.
    flow.set(slot, numberValue(graph.unknown()));
  }

  markWritten(argument: number): void {
    const { kind, writable } = this.args[argument];
    if (writable && kind !== 'singleton') this.flow.set(this.written[argument], booleanValue(this.graph.always));
  }

  entity(): Node {
    const stride = STORAGE_BYTES.f64;
    const cell: Cell = { block: ID_BLOCK, offset: IDS * stride, stride, storage: 'f64', optional: false };
    return this.graph.input('cell', { cell });
  }

  random(): Node {
    return randomAt(this.graph, this.entity(), this.count(this.draws));
  }

  /** How many entities this call has created. */
  created(): Node {
    return this.numberIn(this.creations);
  }

  create(): Node {
    return this.count(this.creations);
  }

  /** The stores and marks of the path that reached the function's end. A singleton's are added to the sequence. */
  results(): Pick<Program, 'stores' | 'written'> {
    const { graph, flow } = this;
    const stores = new Map<Cell, Node>();
    for (const slot of this.cells.values()) {
      const { cell } = slot;
      const [value, old] = [this.numberIn(slot), graph.input('cell', slot)];
      if (value !== old && cell.stride > 0) stores.set(cell, value);
      if (value === old || !cell.changing) continue;
      // A store by every row would make each wait for the one before.
      const when = graph.both(flow.path.live, differs(graph, value, old));
      const address = graph.apply('add', graph.input('address', { value: cell.block }), cell.offset);
      flow.sequence.push({ kind: 'put', when, address, value, storage: cell.storage, cell });
      this.singletonStores++;
    }
    const conditions = this.written.map((slot) => toCondition(graph, flow.get(slot) as Value));
    return { stores, written: new Map([...conditions.entries()].filter(([, condition]) => condition !== graph.never)) };
  }

  /** Starts again if the strategy assumed what the whole function shows to be wrong. `used` has the program's nodes. */
  checkStrategy(used: readonly Node[]): void {
    const { strategy } = this;
    for (const name of this.assigned) {
      if (this.indexed.has(name)) needMutable(strategy, name);
      if (this.lookedUp.has(name)) needSerial(strategy);
    }
    const totals = new Set(this.sums.map(({ cell }) => cell));
    if (totals.size > 0 && used.some(({ op, cell }) => op === 'unknown' || (cell && totals.has(cell))))
      needSerial(strategy);
  }

  private count(slot: Slot): Node {
    const count = this.graph.apply('add', this.numberIn(slot), 1);
    this.flow.set(slot, numberValue(count));
    return count;
  }

  private numberIn(slot: Slot): Node {
    return toNumber(this.graph, this.flow.get(slot) as Value);
  }

  private slot(
    argument: number,
    { type, offset: start, storage, width }: Field,
    element: number,
  ): Slot & { readonly cell: Cell } {
    const { block, kind } = this.placeOf(argument);
    const offset = start + element * STORAGE_BYTES[storage];
    const key = `${block}@${offset}`;
    let slot = this.cells.get(key);
    if (!slot) {
      const { name } = this.args[block].definition;
      const stride = kind === 'singleton' ? 0 : width * STORAGE_BYTES[storage];
      const choices = type.kind === 'enum' ? type.values.length : undefined;
      const changing =
        stride === 0 && this.strategy.serial && this.args.some((arg) => arg.writable && arg.definition.name === name);
      const cell = {
        block,
        offset,
        stride,
        storage,
        optional: kind === 'optional',
        choices,
        changing,
        listed: this.listed && stride > 0,
      };
      slot = { cell, initial: numberValue(this.graph.input('cell', { cell })) };
      this.cells.set(key, slot);
    }
    return slot;
  }
}

/** The rows in which a value is not simply the old one. */
function differs(graph: Graph, value: Node, old: Node, depth = 0): Node {
  if (value.op !== 'select' || depth > 4) return value === old ? graph.never : graph.always;
  const [when, yes, no] = value.args;
  return graph.choose(when, differs(graph, yes, old, depth + 1), differs(graph, no, old, depth + 1));
}
