import { type Component, component, type Definition } from './definition.js';

/**
 * A tag that hides its holders from views, groups, observers, systems, `others` and `nearby`, unless one of their terms
 * names it. Calls by id are not affected.
 */
export const Disabled: Component<Record<never, never>> = /* @__PURE__ */ component('silva-ecs.Disabled');

/** By signature, because a worker or another copy of the library has a definition of its own. */
export function isDisabledTag(definition: Definition): boolean {
  return definition.signature === Disabled.signature;
}
