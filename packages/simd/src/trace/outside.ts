import { isHeapArray, type Uses } from '../../../core/src/internal.js';
import { type Listed, type Listing, listingOf } from '../../../source/src/index.js';
import { evaluateWith } from '../ir/evaluate.js';
import type { Graph } from '../ir/graph.js';
import { type Cell, conjuncts, type Node, OUTER_BLOCK } from '../ir/node.js';
import { nodesUnder } from '../ir/program.js';
import { type Reading, Readings, UNREADABLE } from '../outer/readings.js';
import { isObject, listKind, storageNamed } from '../outer/reflection.js';
import { CURES, Refusal } from '../refusal.js';
import type { Source } from './scope.js';
import { booleanValue, constantValue, type Definite, numberValue, type Outer } from './values.js';

/** The declared scope of a function. */
interface Declared {
  readonly arrow: Reading;
  readonly listing: Listing;
}

const DOUBLE_BYTES = 8;

/** Turns what lies outside the function into values. Numbers and booleans become inputs, and may change. */
export class Outside {
  readonly readings: Readings = new Readings();
  private readonly objects = new Map<object, Outer>();
  private readonly values = new Map<Reading, Definite>();
  private readonly inputs = new Map<Node, Reading>();

  constructor(
    private readonly graph: Graph,
    private readonly uses: Uses | undefined,
  ) {}

  /** Whether the system itself has a declared scope. */
  get isDeclared(): boolean {
    return this.uses !== undefined;
  }

  declared({ reading }: Source): Declared | undefined {
    const { readings, uses } = this;
    const arrow = reading ? readings.read(reading, 'scope') : uses && readings.root(uses, 'uses');
    if (typeof arrow?.value !== 'function') return undefined;
    const listing = listingOf(arrow.value as Uses);
    if (listing) return { arrow, listing };
    throw new Refusal('has a scope that is not a plain list', 'Write it as an arrow such as `() => [GRAVITY, clamp]`.');
  }

  listed({ arrow }: Declared, { position, lazy }: Listed, label: string): Definite {
    const { readings } = this;
    const list = readings.read(arrow, 'list');
    const element = Array.isArray(list.value) && readings.read(list, lazy ? 'thunk' : 'member', `${position}`, label);
    const reading = element && lazy ? readings.read(element, 'result') : element;
    if (reading && reading.value !== UNREADABLE) return this.valueOf(reading);
    const cure = 'It compiles as soon as every variable of that scope has been initialised.';
    throw new Refusal(`names \`${label}\`, whose scope cannot be read yet`, cure);
  }

  standard(value: object, label: string): Outer {
    return this.valueOf(this.readings.standard(value, label)) as Outer;
  }

  member({ reading }: Outer, key: string): Reading {
    const label = /^\d+$/.test(key) ? `${reading.label}[${key}]` : `${reading.label}.${key}`;
    return this.readings.read(reading, 'member', key, label);
  }

  prototypeOf({ reading }: Outer): Definite {
    const { value, label } = reading;
    const prototype = Object.getPrototypeOf(value);
    if (prototype && this.readings.isStandard(reading)) return this.standard(prototype, label);
    return this.valueOf(this.readings.read(reading, 'prototype'));
  }

  valueOf(reading: Reading): Definite {
    const value = this.values.get(reading) ?? this.convert(reading);
    this.values.set(reading, value);
    return value;
  }

  /** The byte address that a double of the outer block holds. */
  address(slot: number): Node {
    return this.graph.make('natural', [this.double(slot)], { value: 2 ** 32 - 1 });
  }

  /** The input that stands for a number or a boolean, if it has been used. */
  inputOf(reading: Reading): Node | undefined {
    return reading.slot < 0 ? undefined : this.input(reading);
  }

  /** The present value of a node that depends on outer values alone. The kernel then holds only while they stay. */
  pin(node: Node): number | undefined {
    if (node.op === 'constant') return node.value;
    const value = this.present(node);
    if (value !== undefined) for (const each of nodesUnder([node])) this.pinInput(each);
    return value;
  }

  /** Whether the present outer values make a condition false in every row. If they do, they are pinned. */
  rulesOut(condition: Node): boolean {
    const reason = [...conjuncts(condition)].find((part) => this.present(part) === 0);
    return reason !== undefined && this.pin(reason) === 0;
  }

  private pinInput(node: Node): void {
    const reading = this.inputs.get(node);
    if (reading) reading.pinned = true;
  }

  private present(node: Node): number | undefined {
    if (!node.uniform) return undefined;
    return evaluateWith(node, (input) => (this.inputs.has(input) ? Number(this.inputs.get(input)?.value) : undefined));
  }

  private double(slot: number): Node {
    const cell: Cell = { block: OUTER_BLOCK, offset: slot * DOUBLE_BYTES, stride: 0, storage: 'f64', optional: false };
    return this.graph.input('cell', { cell });
  }

  private input(reading: Reading): Node {
    const node = this.double(this.readings.slotOf(reading));
    this.inputs.set(node, reading);
    return node;
  }

  private convert(reading: Reading): Definite {
    const { graph } = this;
    const { value, from, key, label } = reading;
    if (value === UNREADABLE) throw new Refusal(`reads \`${label}\`, which throws`, CURES.mistake);
    if (isObject(value)) return this.object(reading, value);
    if (typeof value === 'boolean') return booleanValue(graph.truthy(this.input(reading)));
    if (typeof value !== 'number') return constantValue(graph, value);
    const kind = listKind(from?.value);
    if (kind && key === 'length') return numberValue(graph.make('natural', [this.input(reading)], { value: 2 ** 32 }));
    const storage = /^\d+$/.test(key) ? storageNamed(kind) : undefined;
    return numberValue(graph.stored(this.input(reading), storage ?? 'f64'));
  }

  private object(reading: Reading, value: object): Outer {
    if (isHeapArray(value))
      throw new Refusal(`uses \`${reading.label}\`, which is part of a registry`, 'Ask for that data with a term.');
    const outer: Outer = this.objects.get(value) ?? { kind: 'outer', reading };
    this.objects.set(value, outer);
    return outer;
  }
}
