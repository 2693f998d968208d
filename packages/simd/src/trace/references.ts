import type { Field } from '../../../core/src/internal.js';
import type { Node } from '../ir/node.js';
import { Refusal } from '../refusal.js';
import { fieldOfFound } from './lookups.js';
import type { Tracer } from './tracer.js';
import { booleanValue, type Found, numberValue, type Reference, UNDEFINED, type Value } from './values.js';

function decodeField({ graph }: Tracer, { type }: Field, node: Node): Value {
  if (type.kind === 'bool') return booleanValue(graph.truthy(node));
  return type.kind === 'enum' ? { kind: 'string', node, names: type.values } : numberValue(node);
}

/** With `lenient`, a name that the reference does not have is `undefined`. */
export function readField(tracer: Tracer, reference: Reference | Found, name: string, lenient: boolean): Value {
  const { graph, row } = tracer;
  const { argument } = reference;
  const isAbsent = !Object.hasOwn(row.args[argument].definition.schema, name) && !(name in {}) && name !== 'toJSON';
  if (lenient && isAbsent) return UNDEFINED;
  const field = row.field(argument, name);
  const owner = reference.kind === 'found' ? reference : undefined;
  if (field.type.kind === 'array') {
    // JavaScript cannot see stores into a typed array, so it counts handing one out as a change.
    row.markWritten(argument);
    return { kind: 'array', argument, field, owner };
  }
  const own = (writer: number): Node => row.read(writer, field, 0);
  return decodeField(tracer, field, owner ? fieldOfFound(tracer, owner, field, graph.never, own) : own(argument));
}

export function writeField({ row }: Tracer, { argument }: Reference | Found, name: string, value: Value): void {
  const field = row.field(argument, name);
  if (field.type.kind === 'array')
    throw new Refusal(`assigns the whole array ${row.nameOf(argument, field)}`, 'Use its `set` method.');
  row.write(argument, field, 0, value);
  row.markWritten(argument);
}
