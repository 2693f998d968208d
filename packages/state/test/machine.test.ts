import { State, StateMachine } from 'silva-ecs/state';
import { describe, expect, it } from 'vitest';
import { codeOf, fail, stage } from './support.js';

describe('the stack', () => {
  it('replaces the top state without waking the one beneath', () => {
    const { machine, state, taken } = stage();
    machine.replace(state('a'));
    machine.push(state('b'));
    machine.replace(state('c'));
    expect(taken()).toBe('a.enter a.pause b.enter b.exit c.enter');
    expect(machine.depth).toBe(2);
  });

  it('exits top first, resuming nothing, on changeState and clear', () => {
    const { machine, state, taken } = stage();
    machine.push(state('a'));
    machine.push(state('b'));
    taken();
    machine.changeState(state('c'));
    machine.push(state('d'));
    machine.clear();
    machine.clear();
    expect(taken()).toBe('b.exit a.exit c.enter c.pause d.enter d.exit c.exit');
    expect([machine.current, machine.depth]).toEqual([undefined, 0]);
  });

  it('answers isIn for the top state and has for the whole stack', () => {
    class Playing extends State {}
    class Boss extends Playing {}
    const machine = new StateMachine();
    const boss = new Boss();
    const answers = () => [machine.isIn(Playing), machine.isIn(boss), machine.has(Playing), machine.has(boss)];
    expect(answers()).toEqual([false, false, false, false]);
    machine.push(boss);
    expect(answers()).toEqual([true, true, true, true]);
    machine.push(new State());
    expect(answers()).toEqual([false, false, true, true]);
  });

  it('returns false from the update that empties the stack', () => {
    const { machine, state } = stage();
    machine.push(state('a', { update: () => machine.pop() }));
    expect(machine.update()).toBe(false);
  });

  it('restarts a state that replaces itself, and lets another machine have it once it has left', () => {
    const { machine, state, taken } = stage();
    const a = state('a', { update: (self) => machine.replace(self) });
    machine.push(a);
    machine.update();
    machine.pop();
    expect(a.machine).toBe(machine);
    const other = new StateMachine();
    other.push(a);
    expect(a.machine).toBe(other);
    expect(taken()).toBe('a.enter a.update a.exit a.enter a.exit a.enter');
  });

  it('holds and clears 100,000 states', () => {
    const { machine, state, log } = stage();
    for (let index = 0; index < 100_000; index++) machine.push(state('s'));
    expect(machine.depth).toBe(100_000);
    machine.clear();
    expect(log.filter((line) => line === 's.exit')).toHaveLength(100_000);
  });
});

describe('transitions from hooks', () => {
  /** Takes state a through every hook, calls the transition from one, and logs when that hook returns. */
  function from(hook: string, call: 'push' | 'pop' | 'replace' | 'changeState' | 'clear'): string {
    const { machine, state, log, taken } = stage();
    let done = false;
    const code = () => {
      if (done) return;
      done = true;
      taken();
      machine[call](state('x'));
      log.push('|');
    };
    const a = state('a', { [hook]: code });
    if (hook === 'cleanUp') a.onExit(code);
    machine.push(state('root'));
    const steps = [
      () => machine.push(a),
      () => machine.update(),
      () => machine.push(state('b')),
      () => machine.pop(),
      () => machine.pop(),
    ];
    for (const step of steps) if (!done) step();
    return taken();
  }

  it.each(['enter', 'update', 'resume'])('pushes at once from %s, and holds the others until it returns', (hook) => {
    expect(from(hook, 'push')).toBe('a.pause x.enter |');
    expect(from(hook, 'pop')).toBe('| a.exit root.resume');
    expect(from(hook, 'replace')).toBe('| a.exit x.enter');
    expect(from(hook, 'changeState')).toBe('| a.exit root.exit x.enter');
    expect(from(hook, 'clear')).toBe('| a.exit root.exit');
  });

  it('finishes the push under way before a transition from pause', () => {
    expect(from('pause', 'push')).toBe('| b.enter b.pause x.enter');
    expect(from('pause', 'pop')).toBe('| b.enter b.exit a.resume');
    expect(from('pause', 'replace')).toBe('| b.enter b.exit x.enter');
    expect(from('pause', 'changeState')).toBe('| b.enter b.exit a.exit root.exit x.enter');
    expect(from('pause', 'clear')).toBe('| b.enter b.exit a.exit root.exit');
  });

  it.each(['exit', 'cleanUp'])('finishes the pop under way before a transition from %s', (hook) => {
    expect(from(hook, 'push')).toBe('| root.resume root.pause x.enter');
    expect(from(hook, 'pop')).toBe('| root.resume root.exit');
    expect(from(hook, 'replace')).toBe('| root.resume root.exit x.enter');
    expect(from(hook, 'changeState')).toBe('| root.resume root.exit x.enter');
    expect(from(hook, 'clear')).toBe('| root.resume root.exit');
  });

  it('holds a push behind a waiting pop', () => {
    const { machine, state, log, taken } = stage();
    const update = () => {
      machine.pop();
      machine.push(state('b'));
      log.push('|');
    };
    machine.push(state('a', { update }));
    machine.update();
    expect(taken()).toBe('a.enter a.update | a.exit b.enter');
  });

  it('exits no state while an outer hook is still running', () => {
    const { machine, state, log, taken } = stage();
    const update = () => {
      machine.push(state('b', { enter: () => machine.clear() }));
      log.push('|');
    };
    machine.push(state('a', { update }));
    machine.update();
    expect(taken()).toBe('a.enter a.update a.pause b.enter | b.exit a.exit');
  });

  it.each(['push', 'replace'] as const)('stops states that %s each other for ever, and stays usable', (call) => {
    const { machine, state } = stage();
    const next = (): State => state('loop', { enter: () => machine[call](next()) });
    expect(codeOf(() => machine.push(next()))).toBe('STATE_LOOP');
    machine.changeState(state('calm'));
    expect([machine.update(), machine.depth]).toEqual([true, 1]);
  });
});

describe('clean-ups', () => {
  it('run once, last first, between the exit and the next enter', () => {
    const { machine, state, log, taken } = stage();
    const a = state('a', { exit: (self) => self.onExit(() => log.push('late')) });
    a.onExit(() => log.push('first'));
    machine.push(a);
    a.onExit(() => log.push('second'));
    machine.replace(a);
    machine.pop();
    expect(taken()).toBe('a.enter a.exit late second first a.enter a.exit late');
  });
});

describe('a hook that throws', () => {
  it.each(['enter', 'exit', 'pause', 'resume', 'update'])('changes no outcome when it is %s', (hook) => {
    const { machine, state, taken } = stage();
    const steps = [
      () => machine.push(state('a', { [hook]: fail('boom') })),
      () => machine.update(),
      () => machine.push(state('b')),
      () => machine.pop(),
      () => machine.replace(state('c')),
    ];
    expect(steps.map(codeOf).filter(Boolean)).toEqual(['Error: boom']);
    expect(taken()).toBe('a.enter a.update a.pause b.enter b.exit a.resume a.exit c.enter');
  });

  it('lets clean-ups and waiting transitions run, and the first error out', () => {
    const { machine, state, log, taken } = stage();
    const update = () => {
      machine.replace(state('b'));
      throw new Error('first');
    };
    const a = state('a', { update, exit: fail('second') });
    a.onExit(() => log.push('cleaned'));
    a.onExit(fail('third'));
    machine.push(a);
    expect(() => machine.update()).toThrow('first');
    expect(machine.update()).toBe(true);
    expect(taken()).toBe('a.enter a.update a.exit cleaned b.enter b.update');
  });
});

describe('refusals', () => {
  it('refuses a pop with nothing left to pop, at the call', () => {
    const { machine, state } = stage();
    expect(codeOf(() => machine.pop())).toBe('STATE_STACK_EMPTY');
    let codes: unknown[] = [];
    machine.push(state('a', { enter: () => (codes = [1, 2].map(() => codeOf(() => machine.pop()))) }));
    expect(codes).toEqual([undefined, 'STATE_STACK_EMPTY']);
  });

  it('refuses a state that is in use, and changes nothing', () => {
    const { machine, state, taken } = stage();
    const a = state('a');
    machine.push(a);
    machine.push(state('b'));
    taken();
    expect(codeOf(() => machine.push(a))).toBe('STATE_IN_USE');
    expect(codeOf(() => machine.replace(a))).toBe('STATE_IN_USE');
    expect(() => new StateMachine().push(a)).toThrow("Logged is already on another machine's stack");
    expect([taken(), machine.depth, a.machine === machine]).toEqual(['', 2, true]);
  });

  it('refuses an update from a hook', () => {
    const { machine, state } = stage();
    machine.push(state('a', { update: () => machine.update() }));
    expect(codeOf(() => machine.update())).toBe('STATE_REENTRANT');
  });

  it('refuses the machine before a state has one, and a clean-up after it has left', () => {
    const { machine, state } = stage();
    const a = state('a');
    expect(codeOf(() => a.machine)).toBe('STATE_DETACHED');
    machine.push(a);
    machine.pop();
    expect(codeOf(() => a.onExit(() => {}))).toBe('STATE_DETACHED');
  });

  it('refuses arguments of the wrong type', () => {
    const machine = new StateMachine();
    const calls = [
      () => machine.push(State as never),
      () => machine.replace({} as never),
      () => machine.changeState(null as never),
      () => machine.isIn('Playing' as never),
      () => machine.has((() => {}) as never),
      () => machine.update(Number.NaN),
      () => new State().onExit(1 as never),
    ];
    expect(calls.map(codeOf)).toEqual(calls.map(() => 'INVALID_ARGUMENT'));
  });
});
