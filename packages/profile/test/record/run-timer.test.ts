import { parent, relation, system } from 'silva-ecs';
import { describe, expect, it } from 'vitest';
import { internalsOf } from '../../../core/src/internal.js';
import { RunTimer } from '../../src/record/run-timer.js';
import { Move, Position, run, world } from '../support.ts';

/** The time of a run in which one thread works from 0 to 2 and from 8 to 9, and another from 3 to 7. */
function timeOf(each) {
  const registry = world([each]);
  run(registry, 1);
  const timer = new RunTimer();
  timer.add(1, 100, 200);
  timer.begin(internalsOf(registry).scheduler.systems[0]);
  timer.add(0, 0, 2);
  timer.add(1, 3, 7);
  timer.add(0, 8, 9);
  return timer.ms;
}

describe('the time of a run', () => {
  it('is that of its busiest thread', () => {
    expect(timeOf(Move)).toBe(4);
  });

  it('is from start to end in a tree, whose levels take turns', () => {
    expect(timeOf(system('Place', [Position, parent(relation('ChildOf'), Position)], () => {}))).toBe(9);
  });
});
