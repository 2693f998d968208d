import { State, StateMachine } from 'silva-ecs/state';
import { describe, expect, it } from 'vitest';

class Playing extends State {}
class Paused extends State {}

describe('extra arguments', () => {
  it('are refused where a second state would be dropped', () => {
    const machine = new StateMachine();
    expect(() => machine.push(new Playing(), new Paused())).toThrow('push() takes one state');
    expect(() => machine.isIn(Playing, Paused)).toThrow('isIn() takes one state');
    expect(() => machine.has(Playing, Paused)).toThrow('has() takes one state');
    expect(machine.depth).toBe(0);
  });

  it('are ignored where a collection passes them', () => {
    const machine = new StateMachine();
    [new Playing()].forEach(machine.push, machine);
    new Set([new Playing()]).forEach(machine.push, machine);
    new Map([[Paused, new Paused()]]).forEach(machine.push, machine);
    expect(machine.depth).toBe(3);
    expect([Playing, Paused].map(machine.isIn, machine)).toEqual([false, true]);
  });
});
