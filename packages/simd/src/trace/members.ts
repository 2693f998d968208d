import { listKind } from '../outer/reflection.js';
import { CURES, Refusal } from '../refusal.js';
import { checkLength, isIndex, isNumeric } from './locals.js';
import { readLocal, readOuter, writeLocal, writeOuter } from './objects.js';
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

const STRUCTURAL: Definite = { kind: 'structural' };
const RANDOM: Definite = { kind: 'random' };

/** Runs `use` with each name that a key can be, for the rows that have it. */
function withName(tracer: Tracer, key: Key, use: (name: string) => Value): Value {
  const { graph, flow, outside } = tracer;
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
    const index = outside.pin(definite.node);
    if (index === undefined) throw new Refusal('uses an index that is not a constant', 'Branch on the index.');
    return use(String(index));
  });
}

function contextMember({ graph, row }: Tracer, key: string): Value {
  if (key === 'dt' || key === 'frame') return numberValue(graph.input(key));
  if (key === 'entity') return numberValue(row.entity());
  if (key === 'random') return RANDOM;
  if (key === 'commands' || key === 'emit') return STRUCTURAL;
  throw new Refusal(`uses \`${key}\` of the context`, CURES.mistake);
}

function readNamed(tracer: Tracer, object: Definite, key: string): Value {
  const { graph, flow, row, outside } = tracer;
  switch (object.kind) {
    case 'reference':
      // A helper may ask any object whether it has a `z`. In the system's own text that is a slip.
      return row.readField(object.argument, key, !tracer.inSystem);
    case 'array': {
      const { argument, field } = object;
      if (key === 'length') return constantValue(graph, field.width);
      if (isIndex(key) && Number(key) < field.width) return numberValue(row.read(argument, field, Number(key)));
      if (isNumeric(key)) return UNDEFINED;
      return readOuter(tracer, outside.standard(Float64Array.prototype, field.name), key, object);
    }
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
    case 'structural':
      return /^(create|destroy|emplace|emplaceOrReplace|remove)$/.test(key) ? object : tracer.giveUpRows();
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
  const { graph, flow, row } = tracer;
  if (isNullish(object)) flow.defer();
  if (object.kind === 'reference') row.writeField(object.argument, key, value);
  else if (object.kind === 'object') writeLocal(tracer, object, key, value);
  else if (object.kind === 'outer' && key[0] !== '#') writeOuter(tracer, object, key, value);
  else if (object.kind === 'array' && isNumeric(key)) {
    const number = numberValue(toNumber(graph, value));
    if (isIndex(key) && Number(key) < object.field.width) row.write(object.argument, object.field, Number(key), number);
  } else if (object.kind !== 'unknown') throw new Refusal(`assigns \`${key}\` of ${describe(object)}`);
}

export function readMember(tracer: Tracer, object: Value, key: Key): Value {
  return tracer.flow.split(object, (definite) =>
    definite.kind === 'unknown' ? UNKNOWN : withName(tracer, key, (name) => readNamed(tracer, definite, name)),
  );
}

export function writeMember(tracer: Tracer, object: Value, key: Key, value: Value): void {
  tracer.flow.split(object, (definite) =>
    definite.kind === 'unknown'
      ? UNKNOWN
      : withName(tracer, key, (name) => {
          writeNamed(tracer, definite, name, value);
          return UNDEFINED;
        }),
  );
}

export function isList(value: Definite): boolean {
  if (value.kind === 'outer') return listKind(value.reading.value) !== '';
  return value.kind === 'array' || value.kind === 'unknown' || (value.kind === 'object' && !!value.elements);
}

/** Refuses to iterate over anything but an array. */
export function expectList(tracer: Tracer, value: Value): Value {
  return tracer.flow.split(value, (definite) => {
    if (isNullish(definite)) tracer.flow.defer();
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
