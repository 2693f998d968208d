import {
  type Argument,
  DRAW_STEP,
  type Field,
  IDS,
  INDEX_SPAN,
  MIX_FIRST,
  MIX_SECOND,
  STORAGE_BYTES,
} from '../../../core/src/internal.js';
import type { Graph } from '../ir/graph.js';
import { type Cell, ID_BLOCK, type Node, type Program } from '../ir/node.js';
import { CURES, Refusal } from '../refusal.js';
import { encodeField } from './fields.js';
import type { Flow, Slot } from './flow.js';
import { booleanValue, merge, numberValue, toCondition, toNumber, UNDEFINED, type Value } from './values.js';

/** Arguments that name one definition share the block of the first. */
export function blockOf(args: readonly Argument[], argument: number): number {
  const { name } = args[argument].definition;
  return args.findIndex((arg) => arg.kind !== 'lookup' && arg.definition.name === name);
}

/** What the function's arguments give it of one row: fields, the entity's id and its random numbers. */
export class Row {
  private readonly cells = new Map<string, Slot & { readonly cell: Cell }>();
  private readonly written: readonly Slot[];
  private readonly draws: Slot;
  /** The calls of `ctx.random()` on all paths together. */
  drawsTraced = 0;

  constructor(
    private readonly graph: Graph,
    private readonly flow: Flow,
    private readonly args: readonly Argument[],
  ) {
    this.written = args.map(() => ({ initial: booleanValue(graph.never) }));
    this.draws = { initial: numberValue(graph.constant(0)) };
  }

  /** What the function receives at a position. */
  parameter(argument: number): Value {
    if (argument >= this.args.length) return argument === this.args.length ? { kind: 'context' } : UNDEFINED;
    const { kind } = this.args[argument];
    if (kind === 'lookup') return { kind };
    const reference: Value = { kind: 'reference', argument };
    if (kind !== 'optional') return reference;
    return merge(this.graph, this.graph.input('present', { value: argument }), reference, UNDEFINED);
  }

  /** With `lenient`, a name that the reference does not have is `undefined`. */
  readField(argument: number, name: string, lenient: boolean): Value {
    const isAbsent = !Object.hasOwn(this.args[argument].definition.schema, name) && !(name in {}) && name !== 'toJSON';
    if (lenient && isAbsent) return UNDEFINED;
    const field = this.field(argument, name);
    if (field.type.kind === 'array') {
      // JavaScript cannot see stores into a typed array, so it counts handing one out as a change.
      if (this.args[argument].writable) this.markWritten(argument);
      return { kind: 'array', argument, field };
    }
    const node = this.read(argument, field, 0);
    if (field.type.kind === 'bool') return booleanValue(this.graph.truthy(node));
    return field.type.kind === 'enum' ? { kind: 'string', node, names: field.type.values } : numberValue(node);
  }

  writeField(argument: number, name: string, value: Value): void {
    const field = this.field(argument, name);
    if (field.type.kind === 'array')
      throw new Refusal(`assigns the whole array ${this.label(argument, field)}`, 'Use its `set` method.');
    this.write(argument, field, 0, value);
    this.markWritten(argument);
  }

  read(argument: number, field: Field, element: number): Node {
    return this.numberIn(this.slot(argument, field, element));
  }

  write(argument: number, field: Field, element: number, value: Value): void {
    const { graph } = this;
    const { kind, writable } = this.args[argument];
    const label = this.label(argument, field);
    if (!writable) throw new Refusal(`writes ${label} through read()`, CURES.mistake);
    if (kind === 'singleton') throw new Refusal(`writes the singleton field ${label}`, CURES.separate);
    const stored = encodeField(graph, this.flow, field, value, label);
    this.flow.set(this.slot(argument, field, element), numberValue(stored));
  }

  entity(): Node {
    const stride = STORAGE_BYTES.f64;
    const cell: Cell = { block: ID_BLOCK, offset: IDS * stride, stride, storage: 'f64', optional: false };
    return this.graph.input('cell', { cell });
  }

  /** The next `ctx.random()`: `randomAt`, operation for operation. */
  random(): Node {
    const { graph } = this;
    const fold = (value: Node, shift: number): Node => graph.apply('xor', value, graph.apply('ushr', value, shift));
    const mix = (value: Node): Node =>
      fold(graph.apply('imul', fold(graph.apply('imul', fold(value, 16), MIX_FIRST), 13), MIX_SECOND), 16);

    this.drawsTraced++;
    const id = this.entity();
    const version = graph.apply('floor', graph.apply('div', id, INDEX_SPAN));
    const index = graph.make('natural', [graph.apply('sub', id, graph.apply('mul', version, INDEX_SPAN))], {
      value: INDEX_SPAN - 1,
    });
    const count = graph.apply('add', this.numberIn(this.draws), 1);
    this.flow.set(this.draws, numberValue(count));
    const seed = mix(graph.apply('add', mix(graph.apply('xor', graph.input('key'), index)), version));
    return graph.apply('random', mix(graph.apply('add', seed, graph.apply('imul', count, DRAW_STEP))));
  }

  /** The effects of the path that reached the function's end. */
  program(): Omit<Program, 'outputs'> {
    const { graph, flow } = this;
    const stores = new Map<Cell, Node>();
    for (const slot of this.cells.values()) {
      const value = this.numberIn(slot);
      if (value !== graph.input('cell', slot)) stores.set(slot.cell, value);
    }
    const written = new Map<number, Node>();
    this.written.forEach((slot, argument) => {
      const condition = toCondition(graph, flow.get(slot) as Value);
      if (condition !== graph.never) written.set(argument, condition);
    });
    return { stores, written, deferred: flow.deferred };
  }

  private numberIn(slot: Slot): Node {
    return toNumber(this.graph, this.flow.get(slot) as Value);
  }

  private markWritten(argument: number): void {
    if (this.args[argument].kind !== 'singleton')
      this.flow.set(this.written[argument], booleanValue(this.graph.always));
  }

  private label(argument: number, field: Field): string {
    return `\`${this.args[argument].definition.name}.${field.name}\``;
  }

  private field(argument: number, name: string): Field {
    const { definition } = this.args[argument];
    const field = definition.fields.find((candidate) => candidate.name === name);
    if (!field) throw new Refusal(`uses \`${name}\`, which is not a field of ${definition.name}`, CURES.mistake);
    const { kind } = field.type.kind === 'array' ? field.type.element : field.type;
    if (kind === 'i64' || kind === 'u64' || kind === 'string' || kind === 'object') {
      throw new Refusal(`uses the ${kind} field ${this.label(argument, field)}`, CURES.separate);
    }
    return field;
  }

  private slot(argument: number, { type, offset: start, storage, width }: Field, element: number): Slot {
    const block = blockOf(this.args, argument);
    const offset = start + element * STORAGE_BYTES[storage];
    const key = `${block}@${offset}`;
    let slot = this.cells.get(key);
    if (!slot) {
      const { kind } = this.args[block];
      const stride = kind === 'singleton' ? 0 : width * STORAGE_BYTES[storage];
      const choices = type.kind === 'enum' ? type.values.length : undefined;
      const cell = { block, offset, stride, storage, optional: kind === 'optional', choices };
      slot = { cell, initial: numberValue(this.graph.input('cell', { cell })) };
      this.cells.set(key, slot);
    }
    return slot;
  }
}
