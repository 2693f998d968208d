import { component, f32, parent, Registry, read, relation, singleton, system } from 'silva-ecs';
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

  it('names a term or a list that stands for a component, and says nothing of singletons', () => {
    expect(() => parent(relation('ChildOf'), read(Position))).toThrow(/got read\(…\)\. Pass the component itself\.$/);
    expect(() => new Registry().spawner([Position])).toThrow(/array of 1\. .* spread the array\.$/);
  });

  it('says that a deep copy needs a relation', () => {
    const prototype = new Registry().spawn(Position);
    expect(() => prototype.instantiate({ deep: true })).toThrow('deep must be the relation to follow');
    expect(prototype.registry.alive).toBe(1);
  });

  it("says how to write a parent's component", () => {
    const registry = new Registry();
    const ChildOf = relation('ChildOf');
    registry.spawn().emplace(ChildOf, { target: registry.create(Position) });
    const view = registry.view(read(ChildOf), parent(ChildOf, Position));
    expect(() => view.each((_, above) => above.x++)).toThrow('commands.patch()');
  });

  it('says how to reach a singleton', () => {
    const registry = new Registry();
    expect(() => registry.get(Score)).toThrow('registry.singleton(S)');
    expect(() => registry.patch(Score, { points: 1 })).toThrow('registry.singleton(S)');
    expect(() => registry.spawn().emplace(Score)).toThrow('registry.singleton(S)');
  });
});
