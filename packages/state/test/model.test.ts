import fc from 'fast-check';
import { expect, it } from 'vitest';
import { codeOf, type Hook, stage } from './support.js';

type Call = 'push' | 'pop' | 'replace' | 'changeState' | 'clear' | 'update';
interface Step {
  call: Call;
  id: number;
}
/** What the hooks do, in the order that they run. */
type Reactions = { steps: Step[]; throws: boolean }[];
interface Subject {
  perform(step: Step): void;
  summary(): string;
}
type OnHook = (id: number, hook: Hook) => void;

const IDS = [0, 1, 2, 3, 4];

function real(onHook: OnHook): Subject {
  const { machine, state } = stage();
  const hooks = ['enter', 'exit', 'pause', 'resume', 'update'] as const;
  const states = IDS.map((id) => state('', Object.fromEntries(hooks.map((hook) => [hook, () => onHook(id, hook)]))));
  return {
    perform: ({ call, id }) => (call === 'update' ? machine.update() : machine[call](states[id])),
    summary: () => `${machine.depth}:${states.indexOf(machine.current as never)}`,
  };
}

/** An array for the stack and a list of calls that wait. */
function model(onHook: OnHook): Subject {
  const stack: number[] = [];
  const waiting: Step[] = [];
  let planned: number[] = [];
  let running = 0;
  let midway = false;

  function run(hook: Hook, errors: unknown[]) {
    if (stack.length === 0) return;
    running++;
    try {
      onHook(stack[stack.length - 1], hook);
    } catch (error) {
      errors.push(error);
    }
    running--;
  }

  function apply({ call, id }: Step, errors: unknown[]) {
    midway = true;
    if (call === 'push') run('pause', errors);
    const exits = call === 'push' ? 0 : call === 'pop' || call === 'replace' ? 1 : stack.length;
    for (let count = 0; count < exits; count++) {
      run('exit', errors);
      stack.pop();
    }
    midway = false;
    if (call === 'pop') run('resume', errors);
    if (call === 'pop' || call === 'clear') return;
    stack.push(id);
    run('enter', errors);
  }

  function plan({ call, id }: Step) {
    if (call === 'pop' && planned.length === 0) throw { code: 'STATE_STACK_EMPTY' };
    const kept = call === 'push' ? planned : call === 'pop' || call === 'replace' ? planned.slice(0, -1) : [];
    const adds = call !== 'pop' && call !== 'clear';
    if (adds && kept.includes(id)) throw { code: 'STATE_IN_USE' };
    planned = adds ? [...kept, id] : kept;
  }

  return {
    perform(step) {
      const errors: unknown[] = [];
      if (step.call === 'update') {
        if (running > 0) throw { code: 'STATE_REENTRANT' };
        run('update', errors);
      } else {
        plan(step);
        if (running === 0 || (step.call === 'push' && !midway && waiting.length === 0)) apply(step, errors);
        else waiting.push(step);
      }
      while (running === 0 && waiting.length > 0) apply(waiting.shift() as Step, errors);
      if (errors.length > 0) throw errors[0];
    },
    summary: () => `${stack.length}:${stack.at(-1) ?? -1}`,
  };
}

function trace(make: (onHook: OnHook) => Subject, steps: Step[], reactions: Reactions): string[] {
  const log: string[] = [];
  let turn = 0;
  const perform = (step: Step) => log.push(`${step.call} ${codeOf(() => subject.perform(step))} ${subject.summary()}`);
  const subject: Subject = make((id, hook) => {
    const mine = turn++;
    log.push(`${id}.${hook} ${subject.summary()}`);
    reactions[mine]?.steps.forEach(perform);
    if (reactions[mine]?.throws) throw new Error(`hook ${mine}`);
  });
  steps.forEach(perform);
  return log;
}

it('agrees with a naive model on any calls, from outside and from hooks that may throw', () => {
  const step = fc.record({
    call: fc.constantFrom<Call>('push', 'push', 'push', 'pop', 'replace', 'changeState', 'clear', 'update', 'update'),
    id: fc.constantFrom(...IDS),
  });
  const reaction = fc.record({ steps: fc.array(step, { maxLength: 2 }), throws: fc.nat(5).map((n) => n === 5) });
  const many = { maxLength: 40, size: 'max' } as const;
  fc.assert(
    fc.property(fc.array(step, many), fc.array(reaction, many), (steps, reactions) => {
      expect(trace(real, steps, reactions)).toEqual(trace(model, steps, reactions));
    }),
    { seed: 7, numRuns: 2000 },
  );
});
