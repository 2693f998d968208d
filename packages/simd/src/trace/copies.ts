import { MAX_CHOICES } from '../limits.js';
import { descriptorOf, listKind } from '../outer/reflection.js';
import { Refusal } from '../refusal.js';
import type { Tracer } from './tracer.js';
import { describe, type Outer } from './values.js';

// Spreading an outer object, or giving it to `Object.assign`. The kernel holds for as long as the object keeps its keys.

export const refuseCopy = (what: string): Refusal =>
  new Refusal(`copies all the properties of ${what}`, 'Name the properties one by one.');

/** The keys that a copy takes, in order. */
export function keysToCopy({ outside, scratch }: Tracer, source: Outer): string[] {
  const object = source.reading.value as object;
  if (typeof object === 'function' || listKind(object) || Object.getOwnPropertySymbols(object).length > 0)
    throw refuseCopy(describe(source));
  const keys = Object.keys(object);
  // A local object would take a name with `#` for a private field.
  if (keys.length > MAX_CHOICES || keys.some((key) => descriptorOf(object, key)?.get || key[0] === '#'))
    throw refuseCopy(describe(source));
  outside.readings.read(source.reading, 'keys').pinned = true;
  scratch.copied.add(source);
  return keys;
}

/** Refuses a copy of an object that could gain a key during a run. */
export function checkCopies({ outside, scratch, firstDeferral }: Tracer): void {
  for (const source of scratch.copied) {
    const object = source.reading.value as object;
    if (firstDeferral !== undefined)
      throw refuseCopy(`${describe(source)}, and leaves some entities to JavaScript`).at(firstDeferral);
    for (const { step, from, key } of outside.readings.all) {
      if (step === 'target' && from?.value === object && !Object.hasOwn(object, key))
        throw refuseCopy(`${describe(source)}, and adds \`${key}\` to it`);
    }
  }
}
