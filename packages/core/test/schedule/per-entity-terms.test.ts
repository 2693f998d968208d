import { component, f32, nearby, others, parent, Registry, relation } from 'silva-ecs';
import { expect, it } from 'vitest';

const Position = component('Position', { x: f32, y: f32 });

it.each([others(Position), nearby(Position, { cell: 1 }), parent(relation('ChildOf'), Position)])(
  'addConstrainedSystem refuses $kind, which it could neither pass nor visit in order',
  (term) => {
    const registry = new Registry();
    expect(() => registry.addConstrainedSystem([Position, term], () => {})).toThrow(`cannot have ${term.kind}()`);
    expect(registry.explain()).toEqual([]);
  },
);
