import { refuseSecond, SilvaError } from '../../../base/src/index.js';
import { type Component, type Definition, expectKind } from './definition.js';

// A call may be handed to `map`, `forEach` or `Array.from`, which add an index and a list. So among the arguments after
// those that a call needs, only definitions count.

export function isDefinitionArgument(value: unknown): value is Definition {
  // Not by `kind` or `signature`, which a user's data may well have.
  return typeof (value as Definition | undefined)?.blockBytes === 'number';
}

/** The components among a call's arguments. The first `needed` must be components, and so must any other definition. */
export function componentsAmong(values: readonly unknown[], needed = 0): Component[] {
  const given = values.filter((value, n) => n < needed || isDefinitionArgument(value));
  return given.map((value) => expectKind(value as Component, 'component'));
}

/** Refuses a second definition, which the call would ignore. */
export function expectOne(call: string, first: unknown, second: unknown, third: unknown, cure?: string): void {
  if (second !== undefined && isDefinitionArgument(second))
    refuseSecond(call, 'definition', first, second, third, cure);
}

/** Refuses `destroy(e, C)`, which would take the whole entity from someone who meant `remove`. */
export function expectNoComponent(entity: unknown, second: unknown, third: unknown): void {
  if (isDefinitionArgument(second))
    refuseSecond('destroy()', 'entity', entity, second, third, 'To take a component away, use remove().');
}

/** Refuses `emplace(e, A, values, B)`, which would add only `A`. */
export function expectValuesLast(call: string, next: unknown): void {
  if (isDefinitionArgument(next))
    throw new SilvaError('INVALID_ARGUMENT', `${call} takes one component. Call it again for ${next.name}.`);
}
