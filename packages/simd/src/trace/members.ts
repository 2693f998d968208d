import type { Node } from '../ir/node.js';
import { MAX_TABLE, MAX_TYPED_TABLE } from '../limits.js';
import { listKind } from '../outer/reflection.js';
import { CURES, Refusal } from '../refusal.js';
import { readElement, writeElement } from './arrays.js';
import { readIndexed, writeIndexed } from './indexed.js';
import { checkLength, isIndex, isNumeric } from './locals.js';
import { lookupMember } from './lookups.js';
import { countOthers } from './neighbours.js';
import { readLocal, readOuter, writeLocal, writeOuter } from './objects.js';
import { readField, writeField } from './references.js';
import { readEntry, readInnerList, refuseTable } from './tables.js';
import type { Tracer } from './tracer.js';
import {
  constantValue,
  type Definite,
  describe,
  isNullish,
  isPrimitive,
  numberValue,
  toNumber,
  UNDEFINED,
  UNKNOWN,
  type Value,
} from './values.js';

/** A property's name, or the value that an expression in brackets has. */
export type Key = string | Value;

const COMMANDS: Definite = { kind: 'commands' };

const method = (name: string): Value => ({ kind: 'method', name, argument: -1 });

/** Runs `use` with each name that a key can be, for the rows that have it, or `indexed` with a number. */
function withName(tracer: Tracer, key: Key, use: (name: string) => Value, indexed: (index: Node) => Value): Value {
  const { graph, flow } = tracer;
  if (typeof key === 'string') return use(key);
  return flow.split(key, (definite) => {
    if (definite.kind === 'unknown') return UNKNOWN;
    if (!isPrimitive(definite)) throw new Refusal(`uses ${describe(definite)} as a key`);
    if (definite.kind === 'boolean')
      return flow.branch(
        definite.node,
        () => use('true'),
        () => use('false'),
      );
    if (definite.kind === 'string') {
      const { node, names } = definite;
      const from = (n: number): Value =>
        n + 1 === names.length
          ? use(names[n])
          : flow.branch(
              graph.apply('eq', node, n),
              () => use(names[n]),
              () => from(n + 1),
            );
      return from(0);
    }
    if (definite.kind !== 'number') return use(definite.kind);
    return definite.node.op === 'constant' ? use(String(definite.node.value)) : indexed(definite.node);
  });
}

function contextMember(tracer: Tracer, key: string): Value {
  const { graph, row } = tracer;
  tracer.hasCommands ||= key === 'emit' || key === 'commands';
  if (key === 'dt' || key === 'frame' || key === 'tick') return numberValue(graph.input(key));
  if (key === 'entity') return numberValue(row.entity());
  if (key === 'random' || key === 'emit') return method(key);
  if (key === 'commands') return COMMANDS;
  throw new Refusal(`uses \`${key}\` of the context`, CURES.mistake);
}

function readNamed(tracer: Tracer, object: Definite, key: string, lenient: boolean): Value {
  const { graph, flow, outside } = tracer;
  switch (object.kind) {
    case 'reference':
    case 'found':
      return readField(tracer, object, key, lenient);
    case 'array':
      if (key === 'length') return constantValue(graph, object.field.width);
      if (isNumeric(key)) return readElement(tracer, object, graph.constant(Number(key)));
      return readOuter(tracer, outside.standard(Float64Array.prototype, object.field.name), key, object);
    case 'entry':
      return object.isList && isIndex(key)
        ? readInnerList(tracer, object, graph.constant(Number(key)))
        : readEntry(tracer, object, key);
    case 'lookup':
      return lookupMember(object.argument, key);
    case 'others':
      if (key !== 'count') break;
      return countOthers(tracer, object.argument);
    case 'nearby':
      if (key !== 'within' && key !== 'nearest') break;
      return { kind: 'method', name: key, argument: object.argument };
    case 'outer':
      if (key[0] === '#') throw new Refusal(`uses the private field \`${key}\` of an outer object`, 'Make it public.');
      return readOuter(tracer, object, key);
    case 'object':
      return readLocal(tracer, object, key);
    case 'closure':
      if (key !== 'call' && key !== 'apply') break;
      return readOuter(tracer, outside.standard(Function.prototype, 'Function.prototype'), key, object);
    case 'context':
      return contextMember(tracer, key);
    case 'commands':
      return /^(create|destroy|emplace|emplaceOrReplace|patch|increment|remove)$/.test(key)
        ? method(key)
        : tracer.giveUpRows();
    case 'number':
    case 'boolean':
      if (key in Number.prototype || !(lenient || isIndex(key))) break;
      return UNDEFINED;
    case 'unknown':
      return UNKNOWN;
    case 'undefined':
    case 'null':
      // JavaScript throws for these rows, with an error that names their entity.
      return flow.defer();
  }
  throw new Refusal(`uses \`${key}\` of ${describe(object)}`);
}

function writeNamed(tracer: Tracer, object: Definite, key: string, value: Value): void {
  const { graph, flow } = tracer;
  if (isNullish(object)) flow.defer();
  if (object.kind === 'reference' || object.kind === 'found') writeField(tracer, object, key, value);
  else if (object.kind === 'object') writeLocal(tracer, object, key, value);
  else if (object.kind === 'outer' && key[0] !== '#') writeOuter(tracer, object, key, value);
  else if (object.kind === 'array' && isNumeric(key)) writeElement(tracer, object, graph.constant(Number(key)), value);
  else if (object.kind === 'entry')
    refuseTable(tracer, object.column.table, `assigns \`${object.column.label}.${key}\``, CURES.singleton);
  else if (key === 'undefined')
    throw new Refusal('assigns at an index that may be `undefined`', 'Make the index a number, as with `?? -1`.');
  else throw new Refusal(`assigns \`${key}\` of ${describe(object)}`);
}

/** An index that comes from outer values alone is taken as a constant, unless it varies and the array can be copied. */
function pinnedKey({ outside, strategy }: Tracer, object: Definite, index: Node): string | undefined {
  const list = object.kind === 'outer' ? (object.reading.value as unknown[]) : undefined;
  const isCopied = list
    ? strategy.indicesVary && isList(object) && list.length <= (Array.isArray(list) ? MAX_TABLE : MAX_TYPED_TABLE)
    : object.kind === 'array' || object.kind === 'entry';
  return isCopied ? undefined : outside.pin(index)?.toString();
}

/**
 * A helper may ask any object whether it has a `z`, and with `lenient` a reference that has none gives `undefined`. In
 * the system's own text that is a slip.
 */
export function readMember(tracer: Tracer, object: Value, key: Key, lenient = !tracer.inSystem): Value {
  return tracer.flow.split(object, (definite) => {
    const named = (name: string): Value => readNamed(tracer, definite, name, lenient);
    const indexed = (index: Node): Value => {
      const isScratch = definite.kind === 'outer' && tracer.strategy.mutable.has(definite.reading.label);
      const name = isScratch ? tracer.outside.pin(index)?.toString() : pinnedKey(tracer, definite, index);
      return name === undefined ? readIndexed(tracer, definite, index) : named(name);
    };
    return definite.kind === 'unknown' ? UNKNOWN : withName(tracer, key, named, indexed);
  });
}

export function writeMember(tracer: Tracer, object: Value, key: Key, value: Value): void {
  tracer.flow.split(object, (definite) => {
    const named = (name: string): Value => {
      writeNamed(tracer, definite, name, value);
      return UNDEFINED;
    };
    const indexed = (index: Node): Value => {
      const name = definite.kind === 'array' ? undefined : tracer.outside.pin(index)?.toString();
      if (name === undefined) writeIndexed(tracer, definite, index, value);
      return name === undefined ? UNDEFINED : named(name);
    };
    return definite.kind === 'unknown' ? UNKNOWN : withName(tracer, key, named, indexed);
  });
}

export function isList(value: Definite): boolean {
  if (value.kind === 'outer') return listKind(value.reading.value) !== '';
  if (value.kind === 'entry') return value.isList;
  return value.kind === 'array' || value.kind === 'unknown' || (value.kind === 'object' && !!value.elements);
}

/** Refuses to iterate over anything but an array. */
export function expectList(tracer: Tracer, value: Value): Value {
  return tracer.flow.split(value, (definite) => {
    if (isNullish(definite)) tracer.flow.defer();
    if (definite.kind === 'others' || definite.kind === 'within')
      throw new Refusal(`takes apart ${describe(definite)}`, 'Go through it with a `for…of` loop.');
    if (!isList(definite)) throw new Refusal(`iterates over ${describe(definite)}`, 'Use an array, or name its parts.');
    return definite;
  });
}

/** All the elements of an array whose length is the same for every row. */
export function elementsOf(tracer: Tracer, value: Value): Value[] {
  const list = expectList(tracer, value);
  if (list.kind === 'unknown') return [UNKNOWN];
  const length = tracer.outside.pin(toNumber(tracer.graph, readMember(tracer, list, 'length')));
  if (length === undefined) throw new Refusal('spreads an array whose length is not a constant');
  return Array.from({ length: checkLength(length) }, (_, index) => readMember(tracer, list, `${index}`));
}
