import { Registry, type System } from 'silva-ecs';
import { simd } from 'silva-ecs/simd';
import { expect } from 'vitest';

/** Every entity with the values of its components. */
export function contents(registry: Registry) {
  return [...registry.entities()]
    .sort((a, b) => a - b)
    .map((id) => [id, ...registry.componentsOf(id).map((each) => [each.name, registry.get(id, each).toJSON()])]);
}

/** A registry with the compiler, whose systems must all have compiled. */
export function compiled(...systems: System[]): Registry {
  const registry = new Registry({ compiler: simd, autoPack: false });
  for (const each of systems) registry.addSystem(each);
  for (const { backend, reason } of registry.explain()) expect(backend, reason).toBe('simd');
  return registry;
}

/** Plays one story with the compiler and without. The contents must agree, and so must what it returns. */
export function onBoth<Result>(systems: System[], story: (registry: Registry) => Result): Result {
  const [fast, plain] = [compiled(...systems), new Registry({ autoPack: false })];
  for (const each of systems) plain.addSystem(each);
  const result = story(fast);
  expect(result).toEqual(story(plain));
  expect(JSON.stringify(contents(fast))).toBe(JSON.stringify(contents(plain)));
  return result;
}
