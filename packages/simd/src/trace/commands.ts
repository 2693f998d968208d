import { NULL_ENTITY } from '../../../core/src/index.js';
import {
  ABSENT,
  CREATE,
  checkValue,
  DESTROY,
  type Definition,
  EMIT,
  EMPLACE,
  EQUIP,
  type Field,
  INCREMENT,
  isDefinition,
  isNumberField,
  PATCH,
  PUT,
  REMOVE,
} from '../../../core/src/internal.js';
import type { Node } from '../ir/node.js';
import type { Word } from '../ir/program.js';
import { CURES, Refusal } from '../refusal.js';
import { insist, isId } from './fields.js';
import { entriesOf } from './literals.js';
import { toId } from './lookups.js';
import { isList, readMember } from './members.js';
import { readOuter } from './objects.js';
import { needSerial } from './strategy.js';
import type { Tracer } from './tracer.js';
import {
  conditionFrom,
  constantValue,
  type Definite,
  describe,
  isPrimitive,
  numberFrom,
  numberValue,
  positionIn,
  toNumber,
  UNDEFINED,
  type Value,
} from './values.js';

// Commands and events as core's `Recorder` checks and logs them. A row for which it would throw is left to it.

const OPERATIONS: Readonly<Record<string, number>> = {
  create: CREATE,
  destroy: DESTROY,
  remove: REMOVE,
  emplace: EMPLACE,
  emplaceOrReplace: PUT,
  patch: PATCH,
  increment: INCREMENT,
  emit: EMIT,
};
/** Elements of an array in a command's values. */
const MAX_WIDTH = 64;

export const isCommand = (name: string): boolean => Object.hasOwn(OPERATIONS, name);

function refTo({ refs }: Tracer, value: unknown): Word {
  return { ref: refs.includes(value) ? refs.indexOf(value) : refs.push(value) - 1 };
}

function checkedId(tracer: Tracer, value: Value): Node {
  const { graph, flow, row } = tracer;
  const id = toId(tracer, value);
  const isProvisional = id.integer && id.low >= NULL_ENTITY - row.created().low;
  if (!isProvisional) insist(graph, flow, isId(graph, id, graph.apply('sub', NULL_ENTITY, row.created())));
  return id.negativeZero ? graph.apply('add', id, 0) : id;
}

function elementWord(tracer: Tracer, { storage }: Field, type: Field['type'], value: Value): Node {
  const { graph, flow } = tracer;
  if (type.kind === 'entity') return checkedId(tracer, value);
  const wanted = type.kind === 'enum' ? 'string' : type.kind === 'bool' ? 'boolean' : 'number';
  insist(
    graph,
    flow,
    conditionFrom(graph, value, ({ kind }) => kind === wanted),
  );
  const node = numberFrom(graph, flow.resolve(value), (definite) => {
    if (definite.kind !== wanted) return graph.never;
    if (definite.kind === 'string' && type.kind === 'enum') return positionIn(graph, definite, type.values);
    return graph.stored(toNumber(graph, definite), storage);
  });
  if (type.kind === 'enum' && node.low < 0) insist(graph, flow, graph.apply('le', 0, node));
  return node;
}

function arrayWords(tracer: Tracer, field: Field, type: Field['type'], value: Value, refuse: () => Refusal): Word[] {
  const { graph, flow } = tracer;
  const given = value.kind === 'undefined' ? (field.default as ArrayLike<number> | undefined) : value;
  if (given === undefined) return [graph.constant(ABSENT)];
  if (field.width > MAX_WIDTH || value.kind === 'either' || /64$/.test(type.kind) !== (type.kind === 'f64'))
    throw refuse();
  if (given !== value)
    return [field.width, ...Array.from(given as ArrayLike<number>)].map((number) => graph.constant(number));
  if (!isList(value)) throw refuse();
  insist(graph, flow, graph.apply('eq', toNumber(graph, readMember(tracer, value, 'length')), field.width));
  const element = (_: unknown, n: number): Node => elementWord(tracer, field, type, readMember(tracer, value, `${n}`));
  return [graph.constant(field.width), ...Array.from({ length: field.width }, element)];
}

function fieldWords(tracer: Tracer, definition: Definition, field: Field, given: Value): Word[] {
  const { graph, flow, outside } = tracer;
  const { type } = field;
  const value = flow.resolve(given);
  const refuse = (): Refusal =>
    new Refusal(
      `gives a command a value for the ${type.kind} field \`${definition.name}.${field.name}\``,
      CURES.separate,
    );
  const isAbsent = value.kind === 'undefined';
  if (type.kind === 'array') return arrayWords(tracer, field, type.element, value, refuse);
  if (type.kind === 'object' && isAbsent && field.default === undefined) return [graph.constant(ABSENT)];
  if ((type.kind === 'string' || type.kind === 'i64' || type.kind === 'u64') && isAbsent)
    return [refTo(tracer, String(field.default))];
  const position = type.kind === 'string' && value.kind === 'string' ? outside.pin(value.node) : undefined;
  if (position !== undefined && value.kind === 'string') {
    try {
      return [refTo(tracer, checkValue(definition, field, value.names[position]))];
    } catch {
      return flow.defer();
    }
  }
  if (/^(object|string|i64|u64)$/.test(type.kind)) throw refuse();
  const filled = flow.split(value, (each) => (each.kind === 'undefined' ? constantValue(graph, field.default) : each));
  return [elementWord(tracer, field, type, filled)];
}

/** The words of a patch or an increment. A field that only some rows give has `ABSENT` as its position in the others. */
function givenWords(tracer: Tracer, definition: Definition, given: readonly Value[], adds: boolean): Word[] {
  const { graph, flow } = tracer;
  const pairs = definition.fields.flatMap((field, n): Word[][] => {
    const value = flow.resolve(given[n]);
    if (value.kind === 'undefined') return [];
    const isGiven = conditionFrom(graph, value, ({ kind }) => kind !== 'undefined');
    if (adds && !isNumberField(field)) {
      insist(graph, flow, graph.not(isGiven));
      return [];
    }
    // An amount stays a double, since only the sum is rounded or wrapped.
    const words = fieldWords(tracer, definition, adds ? { ...field, storage: 'f64' } : field, value);
    return [[graph.apply('select', isGiven, n, ABSENT), ...words]];
  });
  return [graph.constant(pairs.length), ...pairs.flat()];
}

/** The value that an object gives each field. A plain one may have nothing else. */
function valuesIn(tracer: Tracer, { fields, schema, name }: Definition, values: Definite): Value[] {
  const { flow, outside } = tracer;
  if (values.kind === 'undefined' || values.kind === 'unknown') return fields.map(() => values);
  if (isPrimitive(values) || isList(values)) return flow.defer();
  const stranger = (key: string): Refusal =>
    new Refusal(`gives a command \`${key}\`, which is not a field of ${name}`, CURES.mistake);
  if (values.kind === 'reference' || values.kind === 'found')
    return fields.map((field) => readMember(tracer, values, field.name, true));
  if (values.kind !== 'object' && (values.kind !== 'outer' || typeof values.reading.value === 'function'))
    throw new Refusal(`gives a command ${describe(values)} as its values`, 'Name the fields one by one.');
  const prototype = values.kind === 'object' ? values.prototype : outside.prototypeOf(values);
  if (prototype.kind === 'outer' && prototype.reading.value !== Object.prototype)
    return fields.map((field) => readMember(tracer, values, field.name));
  if (values.kind === 'outer') {
    const object = values.reading.value as object;
    outside.readings.read(values.reading, 'keys').pinned = true;
    for (const key of Object.keys(object)) if (!Object.hasOwn(schema, key)) throw stranger(key);
    return fields.map(({ name: key }) =>
      key in {} && !Object.hasOwn(object, key) ? UNDEFINED : readOuter(tracer, values, key),
    );
  }
  const entries = new Map(entriesOf(tracer, values, true));
  for (const key of entries.keys()) if (!Object.hasOwn(schema, key)) throw stranger(key);
  return fields.map((field) => entries.get(field.name) ?? UNDEFINED);
}

function definitionOf({ flow }: Tracer, value: Definite, kind: Definition['kind']): Definition {
  if (isPrimitive(value)) return flow.defer();
  const definition = value.kind === 'outer' ? (value.reading.value as Definition) : undefined;
  if (definition?.kind === kind && definition.signature && Object.isFrozen(definition)) return definition;
  throw new Refusal(`gives a command ${describe(value)} in place of a ${kind}`, CURES.mistake);
}

/** Calls `use` with each definition among arguments that may also be strays, such as the index that `map` passes. */
function eachDefinition(tracer: Tracer, args: readonly Value[], use: (definition: Definition) => Value): void {
  for (const argument of args) {
    tracer.flow.split(argument, (chosen) => {
      const isStray =
        chosen.kind === 'outer'
          ? !isDefinition(chosen.reading.value as object)
          : isPrimitive(chosen) || isList(chosen) || /^(unknown|object|reference|found)$/.test(chosen.kind);
      return isStray ? UNDEFINED : use(definitionOf(tracer, chosen, 'component'));
    });
  }
}

export function callCommand(tracer: Tracer, name: string, args: readonly Value[]): Value {
  const { graph, flow, row, strategy } = tracer;
  const operation = OPERATIONS[name];
  const logAs = (code: number, ...words: Word[]): Value => {
    flow.sequence.push({ kind: 'log', when: flow.path.live, words: [graph.constant(code), ...words] });
    return UNDEFINED;
  };
  const log = (...words: Word[]): Value => logAs(operation, ...words);
  if (strategy.defersCommands) return tracer.giveUpRows();
  // Lanes would interleave their rounds in the log.
  if (flow.loop) needSerial(strategy);
  if (operation === CREATE) {
    log();
    const id = graph.apply('sub', NULL_ENTITY, row.create());
    eachDefinition(tracer, args, (definition) => {
      const defaults = definition.fields.flatMap((field) => fieldWords(tracer, definition, field, UNDEFINED));
      return logAs(EQUIP, id, refTo(tracer, definition), ...defaults);
    });
    return numberValue(id);
  }
  const [first = UNDEFINED, second = UNDEFINED, third = UNDEFINED] = args;
  const [subject, values] = operation === EMIT ? [first, second] : [second, third];
  const target = operation === EMIT ? [] : [checkedId(tracer, first)];
  if (operation === DESTROY) {
    eachDefinition(tracer, [second], () => flow.defer());
    return log(...target);
  }
  if (operation === EMPLACE || operation === PUT) eachDefinition(tracer, args.slice(3, 4), () => flow.defer());
  if (operation === REMOVE && args.length === 1) return UNDEFINED;
  const result = flow.split(subject, (chosen) => {
    if (chosen.kind === 'unknown') return UNDEFINED;
    const definition = definitionOf(tracer, chosen, operation === EMIT ? 'event' : 'component');
    if (operation === REMOVE) return log(...target, refTo(tracer, definition));
    return flow.split(values, (object) => {
      const given = valuesIn(tracer, definition, object);
      const words =
        operation === PATCH || operation === INCREMENT
          ? givenWords(tracer, definition, given, operation === INCREMENT)
          : definition.fields.flatMap((field, n) => fieldWords(tracer, definition, field, given[n]));
      return log(...target, refTo(tracer, definition), ...words);
    });
  });
  if (operation === REMOVE)
    eachDefinition(tracer, args.slice(2), (definition) => log(...target, refTo(tracer, definition)));
  return result;
}
