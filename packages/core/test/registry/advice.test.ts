import { component, f32, Registry, system } from 'silva-ecs';
import { describe, expect, it } from 'vitest';

const Position = component('Position', { x: f32 });

describe('a call in the wrong shape', () => {
  it('says to spread an array of terms', () => {
    expect(() => new Registry().view([Position])).toThrow('Term 1 is an array of 1. Spread it');
  });

  it('says to add systems one at a time', () => {
    expect(() => new Registry().addSystem([system('Idle', [Position], () => {})])).toThrow('one at a time');
  });
});
