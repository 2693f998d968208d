import type { Graph } from '../ir/graph.js';
import { implies } from '../ir/implies.js';
import type { Node } from '../ir/node.js';
import type { Program } from '../ir/program.js';
import type { Output } from '../outer/outputs.js';
import type { Reading } from '../outer/readings.js';
import { CURES, Refusal } from '../refusal.js';
import { type Flow, ownSlot, type Slot } from './flow.js';
import type { Outside } from './outside.js';
import {
  alternativesOf,
  booleanValue,
  type Definite,
  describe,
  isPrimitive,
  merge,
  type Outer,
  toCondition,
  toNumber,
  type Value,
} from './values.js';

/** A property of an outer object that the function reads or assigns. */
interface Property {
  readonly object: Outer;
  readonly key: string;
  /** Whether this call has assigned it, and what. */
  readonly assigned: Slot;
  readonly value: Slot;
  /** Set once some row may see the value that it had before the call. */
  before?: Reading;
  target?: Reading;
  place?: string;
}

type TracedOutput = Output & Program['outputs'][number];

/**
 * The data properties of outer objects. Text cannot tell whether one that each call assigns before it reads is scratch
 * or a result, so it is left with what the last row to assign it would have.
 */
export class Scratch {
  /** The objects whose properties the function copies all at once. */
  readonly copied: Set<Outer> = new Set();
  private readonly properties = new Map<string, Property>();

  constructor(
    private readonly graph: Graph,
    private readonly flow: Flow,
    private readonly outside: Outside,
  ) {}

  read(object: Outer, key: string): Value {
    const { graph, flow, outside } = this;
    const property = this.property(object, key);
    const assigned = toCondition(graph, flow.get(property.assigned) as Value);
    const known = flow.decide(assigned) ?? (implies(flow.condition, assigned) || undefined);
    const value = flow.get(property.value);
    if (known && value) return flow.resolve(value);
    property.before = outside.member(object, key);
    const before = outside.valueOf(property.before);
    return known === false || !value ? before : merge(graph, assigned, value, before);
  }

  write(object: Outer, key: string, value: Value, place: string): void {
    const { graph, flow, outside } = this;
    const property = this.property(object, key);
    const { label } = object.reading;
    for (const [each] of alternativesOf(graph, value)) {
      if (!isPrimitive(each) && each.kind !== 'outer' && each.kind !== 'unknown')
        throw new Refusal(`keeps ${describe(each)} in \`${label}.${key}\``, 'Copy its fields instead.');
    }
    const untouched = toCondition(graph, flow.get(property.assigned) as Value) === graph.never;
    // Storing what is there changes nothing, unless nothing is there and the store would make the property.
    if (untouched && property.before?.value !== undefined && value === outside.valueOf(property.before)) return;
    property.target = outside.readings.read(
      object.reading,
      'target',
      key,
      /^\d+$/.test(key) ? `${label}[${key}]` : `${label}.${key}`,
    );
    property.place ??= place;
    flow.set(property.assigned, booleanValue(graph.always));
    flow.set(property.value, value);
  }

  /** Notes the properties that every row on this path has assigned, which could not be told from inside a loop. */
  settle(): void {
    const { graph, flow } = this;
    for (const { assigned } of this.properties.values()) {
      const rows = toCondition(graph, flow.get(assigned) as Value);
      if (rows.op !== 'constant' && implies(flow.condition, rows)) flow.set(assigned, booleanValue(graph.always));
    }
  }

  /** What the path that reached the function's end leaves outside. */
  outputs(): TracedOutput[] {
    const { graph, flow, outside } = this;
    return [...this.properties.values()].flatMap((property) => {
      const { target } = property;
      const assigned = toCondition(graph, flow.get(property.assigned) as Value);
      if (!target || (property.before && outside.rulesOut(assigned))) property.target = undefined;
      if (!target || !property.target) return [];
      return alternativesOf(graph, flow.get(property.value) ?? { kind: 'undefined' }, assigned)
        .filter(([, when]) => when !== graph.never)
        .map(([value, when]) => ({ target, when, ...this.encode(value) }));
    });
  }

  /** The refusals for properties in which one row can see what another left. `used` has all of the program's nodes. */
  carried(used: ReadonlySet<Node>): Refusal[] {
    const seen = [...this.properties.values()].filter(({ before }) => {
      const input = before && this.outside.inputOf(before);
      return before && (before.pinned || (input && used.has(input)));
    });
    const sees = (reader: Property, { object, key }: Property): boolean => {
      const [written, read] = [object, reader.object].map(({ reading }) => reading.value as object);
      if (written !== read) return reader.key === key && Object.prototype.isPrototypeOf.call(written, read);
      const grows = Array.isArray(written) && Number(key) >= written.length;
      return reader.key === key || (grows && reader.key === 'length');
    };
    return [...this.properties.values()]
      .filter((property) => property.target && seen.some((reader) => sees(reader, property)))
      .map(({ target, place }) =>
        new Refusal(`carries \`${target?.label}\` from one entity to the next`, CURES.singleton).at(place),
      );
  }

  private encode(value: Definite): Pick<TracedOutput, 'value' | 'decode'> {
    const { graph } = this;
    if (value.kind === 'number') return { value: value.node, decode: (number) => number };
    if (value.kind === 'boolean') return { value: toNumber(graph, value), decode: (number) => number !== 0 };
    if (value.kind === 'string') return { value: value.node, decode: (number) => value.names[number] };
    if (value.kind === 'outer') return { value: graph.never, decode: (_, seen) => seen[value.reading.id] };
    return { value: graph.never, decode: () => (value.kind === 'null' ? null : undefined) };
  }

  private property(object: Outer, key: string): Property {
    const name = `${object.reading.id} ${key}`;
    let property = this.properties.get(name);
    if (!property) {
      property = { object, key, assigned: { initial: booleanValue(this.graph.never) }, value: ownSlot(true) };
      this.properties.set(name, property);
    }
    return property;
  }
}
