import type { Field } from '../../../core/src/internal.js';
import { Refusal } from '../refusal.js';
import { mathMember } from './math.js';
import type { Tracer } from './tracer.js';
import { type Definite, describe, isNullish, numberValue, UNDEFINED, type Value } from './values.js';

/** A property's name or index, which is the same for all rows. */
export type Key = string | number;

export function toKey(value: Value): Key {
  if (value.kind === 'number' && value.node.op === 'constant') return value.node.value;
  if (value.kind === 'string' && value.node.op === 'constant') return value.names[value.node.value];
  throw new Refusal('uses an index that is not a constant');
}

function elementOf(field: Field, key: Key): number {
  if (typeof key === 'number' && Number.isInteger(key) && key >= 0 && key < field.width) return key;
  throw new Refusal(`uses \`${key}\` of the array \`${field.name}\`, whose indices are 0 to ${field.width - 1}`);
}

function contextMember({ graph, row }: Tracer, key: Key): Value {
  if (key === 'dt' || key === 'frame') return numberValue(graph.input(key));
  if (key === 'entity') return numberValue(row.entity());
  if (key === 'random') return { kind: key };
  if (key === 'commands' || key === 'emit') return { kind: 'structural' };
  throw new Refusal(`uses \`${key}\` of the context`);
}

function readDefinite(tracer: Tracer, object: Definite, key: Key): Value {
  const { graph, row } = tracer;
  switch (object.kind) {
    case 'reference':
      return row.readField(object.argument, String(key));
    case 'array': {
      const { argument, field } = object;
      return numberValue(
        key === 'length' ? graph.constant(field.width) : row.read(argument, field, elementOf(field, key)),
      );
    }
    case 'context':
      return contextMember(tracer, key);
    case 'Math':
      return mathMember(graph, String(key));
    case 'structural':
      if (/^(create|destroy|emplace|emplaceOrReplace|remove)$/.test(String(key))) return object;
      return tracer.flow.defer();
    default:
      // JavaScript throws for these rows, with an error that names their entity.
      if (isNullish(object)) return tracer.flow.defer();
      throw new Refusal(`uses \`${key}\` of ${describe(object)}`);
  }
}

export function readMember(tracer: Tracer, object: Value, key: Key): Value {
  return tracer.flow.split(object, (definite) => readDefinite(tracer, definite, key));
}

export function writeMember({ flow, row }: Tracer, object: Value, key: Key, value: Value): void {
  flow.split(object, (definite) => {
    if (isNullish(definite)) flow.defer();
    if (definite.kind === 'reference') row.writeField(definite.argument, String(key), value);
    else if (definite.kind === 'array')
      row.write(definite.argument, definite.field, elementOf(definite.field, key), value);
    else throw new Refusal(`assigns \`${key}\` of ${describe(definite)}`);
    return UNDEFINED;
  });
}
