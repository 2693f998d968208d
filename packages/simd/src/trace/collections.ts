import { MAX_CHOICES } from '../limits.js';
import { isObject } from '../outer/reflection.js';
import { Refusal } from '../refusal.js';
import { equal } from './operators.js';
import type { Tracer } from './tracer.js';
import { constantValue, UNDEFINED, type Value } from './values.js';

export const isSearch = (fn: unknown): boolean =>
  fn === Map.prototype.get || fn === Map.prototype.has || fn === Set.prototype.has;

/** `get` or `has` of a small outer `Map` or `Set`. The kernel holds for as long as it has the same keys. */
export function search(tracer: Tracer, method: string, collection: Value, key: Value): Value {
  const { graph, flow, outside } = tracer;
  const { readings } = outside;
  const reading = collection.kind === 'outer' ? collection.reading : undefined;
  const prototype = collection.kind === 'outer' ? outside.prototypeOf(collection) : undefined;
  const isPlain =
    prototype?.kind === 'outer' && [Map.prototype, Set.prototype].includes(prototype.reading.value as never);
  if (!reading || !isPlain) throw new Refusal(`calls \`${method}\` of something other than an outer Map or Set`);
  const keys = [...(reading.value as Map<unknown, unknown>).keys()];
  readings.read(reading, 'member', 'size').pinned = true;
  if (keys.length > MAX_CHOICES || keys.some((each) => isObject(each) || Number.isNaN(each)))
    throw new Refusal(
      `searches \`${reading.label}\`, which has objects for keys or more than ${MAX_CHOICES} of them`,
      'Use an array.',
    );
  for (const each of keys) readings.search(reading, 'has', each).pinned = true;
  const from = (n: number): Value => {
    if (n === keys.length) return method === 'get' ? UNDEFINED : constantValue(graph, false);
    const found = (): Value =>
      method === 'get' ? outside.valueOf(readings.search(reading, 'get', keys[n])) : constantValue(graph, true);
    return flow.branch(equal(graph, key, constantValue(graph, keys[n]), true), found, () => from(n + 1));
  };
  return from(0);
}
