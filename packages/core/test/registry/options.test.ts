import { Registry, system } from 'silva-ecs';
import { describe, expect, it } from 'vitest';
import { expectError, Position } from '../support.js';

describe('a misspelt option', () => {
  it.each([
    ['complier', () => new Registry({ complier: undefined })],
    ['precison', () => system('Move', [Position], () => {}, { precison: 'f32' })],
    ['exept', (registry, e) => registry.instantiate(e, { exept: [Position] })],
    ['exept', (registry, e) => registry.copy(e, e, { exept: [Position] })],
    ['from', (registry) => registry.clone({ from: registry })],
  ])('is refused by name: %s', (name, call) => {
    const registry = new Registry();
    const e = registry.spawn().emplace(Position);
    expectError(() => call(registry, e), 'INVALID_ARGUMENT', name);
    expect(registry.alive).toBe(1);
  });
});
