import { component, f32, Registry, singleton, system } from 'silva-ecs';
import { describe, expect, it } from 'vitest';

const Position = component('Position', { x: f32 });
const Score = singleton('Score', { points: f32 });

describe('a call in the wrong shape', () => {
  it('says to spread an array of terms', () => {
    expect(() => new Registry().view([Position])).toThrow('Term 1 is an array of 1. Spread it');
  });

  it('says to add systems one at a time', () => {
    expect(() => new Registry().addSystem([system('Idle', [Position], () => {})])).toThrow('one at a time');
  });

  it('says how to reach a singleton', () => {
    const registry = new Registry();
    expect(() => registry.get(Score)).toThrow('registry.singleton(S)');
    expect(() => registry.patch(Score, { points: 1 })).toThrow('registry.singleton(S)');
    expect(() => registry.spawn().emplace(Score)).toThrow('registry.singleton(S)');
  });
});
