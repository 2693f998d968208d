import { changed, has, lookup, Registry, read, system } from 'silva-ecs';
import { describe, expect, it } from 'vitest';
import { ChildOf, Gravity, Health, Mesh, Position, Velocity } from '../support.ts';

/** The plan of systems named 0, 1 and so on. A list of terms makes a constrained one, and `null` an exclusive one. */
function planOf(...systems) {
  const registry = new Registry();
  for (const [n, [terms, options]] of systems.entries()) {
    if (terms)
      registry.addSystem(
        system(`${n}`, terms, () => {}),
        options,
      );
    else registry.addSystem(`${n}`, () => {}, options);
  }
  return registry.explain();
}

describe('placement', () => {
  it.each([
    ['split', 'independent', [[Position, read(Gravity), lookup(Health)]]],
    ['split', 'independent', [[read(ChildOf), has(Mesh)]]],
    ['single', 'writes the singleton Gravity', [[Position, Gravity]]],
    ['single', 'looks up Position', [[Position, lookup(Position)]]],
    ['single', 'runs once', [[read(Gravity)]]],
    ['main', 'Mesh has an object field', [[read(Mesh)]]],
    ['main', 'Mesh has an object field', [[Position, lookup(Mesh)]]],
    ['main', 'relation ChildOf', [[ChildOf]]],
    ['main', 'mainThread', [[Position], { mainThread: true }]],
    ['main', 'exclusive', [null]],
  ])('is %s, and says "%s"', (placement, reason, description) => {
    expect(planOf(description)).toMatchObject([
      { name: '0', phase: 'update', backend: 'js', placement, reason: expect.stringContaining(reason) },
    ]);
  });
});

describe('stages', () => {
  it.each([
    ['both write Position', [Position], [Position]],
    ['0 writes Position', [Position], [read(Position)]],
    ['0 reads Position', [read(Position)], [Position]],
    ['0 writes Position', [Position], [Health, lookup(Position)]],
    ['0 writes Position', [Position], [changed(Position)]],
    ['0 writes Gravity', [Gravity], [Health, read(Gravity)]],
  ])('makes a system wait when %s', (reason, first, second) => {
    const [, later] = planOf([first], [second]);
    expect(later).toMatchObject({
      stage: 1,
      waitsFor: [{ name: '0', reason }],
      reason: expect.stringContaining(reason),
    });
  });

  it('shares a stage between readers, and between writers of different things', () => {
    const plan = planOf([[Position, read(Health)]], [[Velocity, read(Health), has(Position)]], [[Gravity]]);
    expect(plan.map(({ stage, waitsFor }) => [stage, waitsFor])).toEqual([
      [0, []],
      [0, []],
      [0, []],
    ]);
  });

  it('gives each system the earliest stage that it can have, but none across an exclusive one', () => {
    const plan = planOf([[Position]], [[Position]], [[Health]], [null], [[Velocity]], [[Velocity], { phase: 'late' }]);
    expect(plan.map(({ stage }) => stage)).toEqual([0, 1, 0, 2, 3, 0]);
    expect(plan[4].waitsFor).toEqual([{ name: '3', reason: 'an exclusive system runs alone' }]);
  });

  it('lists systems in running order, and notes an order that names no system', () => {
    const plan = planOf([[Position], { after: ['1', 'Typo'] }], [[Health]]);
    expect(plan.map(({ name, stage }) => [name, stage])).toEqual([
      ['1', 0],
      ['0', 1],
    ]);
    expect(plan[1].reason).toContain('Typo, which is not in the registry');
  });
});
