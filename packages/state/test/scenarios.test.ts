import { State, StateMachine } from 'silva-ecs/state';
import { expect, it } from 'vitest';
import { stage } from './support.js';

it('enters a state, updates it twice and exits it', () => {
  const { machine, state, taken } = stage();
  machine.push(state('a'));
  expect([machine.update(1), machine.update(1)]).toEqual([true, true]);
  machine.pop();
  expect(machine.update(1)).toBe(false);
  expect(taken()).toBe('a.enter a.update a.update a.exit');
});

it('leaves a game untouched beneath a pause that pops itself', () => {
  class Paused extends State {
    left = 2;
    update() {
      if (--this.left === 0) this.machine.pop();
    }
  }
  class Game extends State {
    time = 0;
    entered = 0;
    enter() {
      this.entered++;
    }
    update(dt: number) {
      this.time += dt;
      if (this.time === 1) this.machine.push(new Paused());
    }
  }
  const machine = new StateMachine();
  const game = new Game();
  machine.push(game);
  const frames = Array.from({ length: 5 }, () => machine.update(0.5) && [game.time, machine.isIn(Game)]);
  expect(frames).toEqual([
    [0.5, true],
    [1, false],
    [1, false],
    [1, true],
    [1.5, true],
  ]);
  expect(game.entered).toBe(1);
});

it("swaps a player's idle, run and action behaviours in a machine of its own", () => {
  let input = '';
  class Idle extends State {
    update() {
      if (input === 'move') this.machine.replace(new Run());
    }
  }
  class Run extends State {
    update() {
      if (input === 'act') this.machine.replace(new Action());
    }
  }
  class Action extends State {
    update() {
      this.machine.replace(new Idle());
    }
  }
  const player = new StateMachine();
  const { machine: game, state } = stage();
  const level = state('level', { enter: () => player.push(new Idle()), update: () => player.update(1) });
  game.push(level);
  const seen = ['', 'move', 'move', 'act', ''].map((key) => {
    input = key;
    game.update(1);
    return `${player.current?.constructor.name} ${player.depth}`;
  });
  expect(seen).toEqual(['Idle 1', 'Run 1', 'Run 1', 'Action 1', 'Idle 1']);
  expect(game.current).toBe(level);
});

it.each(['outside', 'a hook'])('pops once for a push and a pop from %s, however many updates follow', (from) => {
  const { machine, state, taken } = stage();
  machine.push(state('a'));
  machine.push(state('b', from === 'outside' ? {} : { enter: () => machine.pop() }));
  if (from === 'outside') machine.pop();
  for (let frame = 0; frame < 10; frame++) machine.update(1);
  expect(taken()).toBe(`a.enter a.pause b.enter b.exit a.resume${' a.update'.repeat(10)}`);
  expect(machine.depth).toBe(1);
});

it('keeps 100,000 machines apart', () => {
  class Wait extends State {
    constructor(public frames: number) {
      super();
    }
    update() {
      if (--this.frames === 0) this.machine.pop();
    }
  }
  const machines = Array.from({ length: 100_000 }, () => new StateMachine());
  for (const [index, machine] of machines.entries()) machine.push(new Wait(1 + (index % 4)));
  const running = () => machines.filter((machine) => machine.update(1)).length;
  expect([running(), running(), running(), running()]).toEqual([75_000, 50_000, 25_000, 0]);
});
