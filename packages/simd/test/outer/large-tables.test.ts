import { component, f32, type Registry, system } from 'silva-ecs';
import { describe, expect, it } from 'vitest';
import { onBoth } from '../support/pair.js';

const Value = component('Value', { at: f32, out: f32 });

describe('a large outer table', () => {
  const heights = Float32Array.from({ length: 100_000 }, (_, n) => n % 97);
  const run = (v: { at: number; out: number }) => {
    v.out += heights[v.at];
  };

  it('is copied only while there are entities enough to pay for it', () => {
    const backends: string[] = [];
    const grow = (registry: Registry, count: number) => {
      for (let at = 0; at < count; at++) registry.spawn().emplace(Value, { at });
      registry.update(1);
      registry.update(1);
      backends.push(registry.explain()[0].backend);
    };
    onBoth([system('Sample', [Value], run, { uses: () => [heights] })], (registry) => {
      grow(registry, 10);
      grow(registry, 6000);
    });
    expect(backends.slice(0, 2)).toEqual(['js', 'simd']);
  });
});
