import type { Node } from '../ir/node.js';
import { MAX_CHOICES, MAX_LOCAL_ELEMENTS } from '../limits.js';
import { listKind } from '../outer/reflection.js';
import { CURES, Refusal } from '../refusal.js';
import { readElement, writeElement } from './arrays.js';
import { checkIndex, eachIndex } from './indices.js';
import { isNumeric } from './locals.js';
import { readLocal, readOuter, writeLocal, writeOuter } from './objects.js';
import { needMutable } from './strategy.js';
import { checkOnlyElements, readInnerList, readTable, refuseTable } from './tables.js';
import type { Tracer } from './tracer.js';
import {
  type Definite,
  describe,
  isNullish,
  type Local,
  type Outer,
  toNumber,
  UNDEFINED,
  type Value,
} from './values.js';

// Members whose key is a number that is known only at run time.

const lengthOf = (tracer: Tracer, list: Outer | Local): Node =>
  toNumber(tracer.graph, list.kind === 'outer' ? readOuter(tracer, list, 'length') : readLocal(tracer, list, 'length'));

/** How many elements a short array can have. */
function boundOf(tracer: Tracer, list: Outer | Local): number {
  const length = lengthOf(tracer, list);
  if (list.kind === 'object')
    return Math.min(
      length.high,
      list.fields.size === 1 ? 0 : Math.max(...[...list.fields.keys()].map((key) => Number(key) + 1 || 0)),
    );
  if ((list.reading.value as unknown[]).length <= MAX_CHOICES) return tracer.outside.pin(length) as number;
  throw new Refusal(
    `assigns to the long outer array \`${list.reading.label}\`, and indexes it at run time`,
    'Keep that data in a component or a singleton.',
  );
}

/** An object that is no array, such as `{ 1: …, 5: … }`, has the keys that it has now. */
function readNumbered(tracer: Tracer, object: Outer | Local, index: Node): Value {
  const { graph, flow, outside } = tracer;
  const keys = object.kind === 'outer' ? Object.keys(object.reading.value as object) : [...object.fields.keys()];
  const numbered = keys.filter(isNumeric);
  const prototype = object.kind === 'outer' ? outside.prototypeOf(object) : object.prototype;
  const isPlain = prototype.kind !== 'outer' || prototype.reading.value === Object.prototype;
  if (!isPlain || numbered.length > MAX_CHOICES || numbered.includes('NaN'))
    throw new Refusal(`indexes ${describe(object)}, which is no array`, 'Use an array.');
  const read = (key: string): Value =>
    object.kind === 'outer' ? readOuter(tracer, object, key) : readLocal(tracer, object, key);
  if (object.kind === 'outer') outside.readings.read(object.reading, 'keys').pinned = true;
  const from = (n: number): Value =>
    n === numbered.length
      ? UNDEFINED
      : flow.branch(
          graph.apply('eq', index, Number(numbered[n])),
          () => read(numbered[n]),
          () => from(n + 1),
        );
  return from(0);
}

export function readIndexed(tracer: Tracer, object: Definite, index: Node): Value {
  const { graph, flow, strategy } = tracer;
  if (isNullish(object)) return flow.defer();
  if (object.kind === 'array') return readElement(tracer, object, index);
  if (object.kind === 'entry') return readInnerList(tracer, object, index);
  if (object.kind !== 'outer' && object.kind !== 'object') throw new Refusal(`indexes ${describe(object)}`);
  if (object.kind === 'outer' ? !listKind(object.reading.value) : !object.elements)
    return readNumbered(tracer, object, index);
  const length = lengthOf(tracer, object);
  if (object.kind === 'outer' && !strategy.mutable.has(object.reading.label))
    return readTable(tracer, object, length, index);
  const read = (n: number): Value =>
    object.kind === 'outer' ? readOuter(tracer, object, `${n}`) : readLocal(tracer, object, `${n}`);
  const { valid, safe } = checkIndex(graph, index, length);
  const count = boundOf(tracer, object);
  checkOnlyElements(
    describe(object),
    object.kind === 'outer' ? Object.keys(object.reading.value as object) : object.fields.keys(),
  );
  const chosen = (): Value =>
    count === 0 ? UNDEFINED : eachIndex(graph, flow, safe, count - 1, read, () => read(count - 1));
  return flow.branch(valid, chosen, () => UNDEFINED);
}

export function writeIndexed(tracer: Tracer, object: Definite, index: Node, value: Value): void {
  const { graph, flow, strategy } = tracer;
  if (isNullish(object)) flow.defer();
  if (object.kind === 'array') {
    writeElement(tracer, object, index, value);
    return;
  }
  if (object.kind === 'entry')
    refuseTable(tracer, object.column.table, `assigns to \`${object.column.label}\``, CURES.singleton);
  const kind = object.kind === 'outer' ? listKind(object.reading.value) : object.kind === 'object' && object.elements;
  if (!kind || (object.kind !== 'outer' && object.kind !== 'object'))
    throw new Refusal(`assigns to ${describe(object)} at an index that is not a constant`);
  const grows = kind === 'Array' || kind === 'any';
  const isBounded = kind === 'any' && index.integer && index.low >= 0 && index.high < MAX_LOCAL_ELEMENTS;
  const count = isBounded ? index.high + 1 : boundOf(tracer, object);
  if (object.kind === 'outer') needMutable(strategy, object.reading.label);
  const write = (n: number): Value => {
    if (object.kind === 'outer') writeOuter(tracer, object, `${n}`, value);
    else writeLocal(tracer, object, `${n}`, value);
    return UNDEFINED;
  };
  // A typed array ignores a wrong index. A plain one gets a new property, which only JavaScript can keep.
  eachIndex(graph, flow, index, count, write, () => (grows ? tracer.giveUpRows() : UNDEFINED));
}
