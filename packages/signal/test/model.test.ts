import fc from 'fast-check';
import { Signal } from 'silva-ecs/signal';
import { expect, it } from 'vitest';

const CALLS = ['connect', 'once', 'first', 'before', 'disconnect', 'disconnectOwner', 'clear', 'publish'] as const;

interface Step {
  call: (typeof CALLS)[number];
  fn: number;
  owner: number;
  mark: number;
}
interface Subject {
  perform(step: Step): void;
  size(): number;
}
type OnCall = (fn: number, owner: number) => void;

function real(onCall: OnCall): Subject {
  let size = 0;
  const signal = new Signal((now) => {
    size = now;
  });
  const { sink } = signal;
  const owners = [{ id: 0 }, { id: 1 }];
  const fns = [0, 1, 2].map(
    (fn) =>
      function (this: { id: number }) {
        onCall(fn, this.id);
      },
  );
  return {
    perform({ call, fn, owner, mark }) {
      if (call === 'publish') signal.publish();
      else if (call === 'clear') sink.clear();
      else if (call === 'disconnectOwner') sink.disconnectOwner(owners[owner]);
      else if (call === 'disconnect') sink.disconnect(fns[fn], owners[owner]);
      else if (call === 'connect' || call === 'once') sink[call](fns[fn], owners[owner]);
      else sink.before(call === 'first' ? undefined : fns[mark]).connect(fns[fn], owners[owner]);
    },
    size: () => (size === signal.size ? size : Number.NaN),
  };
}

/** Publishes to a copy of the list, asking before each call whether the entry is still there. */
function model(onCall: OnCall): Subject {
  let list: Step[] = [];
  function publish() {
    const errors: unknown[] = [];
    for (const entry of [...list]) {
      if (!list.includes(entry)) continue;
      if (entry.call === 'once') list.splice(list.indexOf(entry), 1);
      try {
        onCall(entry.fn, entry.owner);
      } catch (error) {
        errors.push(error);
      }
    }
    if (errors.length > 0) throw errors[0];
  }
  return {
    perform(step) {
      const { call, fn, owner, mark } = step;
      const held = list.find((entry) => entry.fn === fn && entry.owner === owner);
      const marked = list.findIndex((entry) => call === 'first' || (call === 'before' && entry.fn === mark));
      if (call === 'publish') publish();
      else if (call === 'clear') list = [];
      else if (call === 'disconnectOwner') list = list.filter((entry) => entry.owner !== owner);
      else if (call === 'disconnect') list = list.filter((entry) => entry !== held);
      else if (!held) list.splice(marked < 0 ? list.length : marked, 0, { ...step });
      else if (call !== 'once') held.call = call;
    },
    size: () => list.length,
  };
}

function trace(make: (onCall: OnCall) => Subject, steps: Step[], reactions: { steps: Step[]; throws: boolean }[]) {
  const log: unknown[] = [];
  let turn = 0;
  function perform(step: Step) {
    try {
      subject.perform(step);
    } catch (error) {
      log.push(String(error));
    }
    log.push(subject.size());
  }
  const subject = make((fn, owner) => {
    const mine = turn++;
    log.push(`${fn}/${owner}`);
    reactions[mine]?.steps.forEach(perform);
    if (reactions[mine]?.throws) throw new Error(`call ${mine}`);
  });
  steps.forEach(perform);
  return log;
}

it('agrees with a naive model when listeners connect, disconnect, publish and throw', () => {
  const call = fc.constantFrom(...CALLS, 'connect', 'connect', 'publish');
  const step = fc.record({ call, fn: fc.nat(2), owner: fc.nat(1), mark: fc.nat(2) });
  const reaction = fc.record({ steps: fc.array(step, { maxLength: 3 }), throws: fc.nat(5).map((n) => n === 5) });
  const many = { maxLength: 40, size: 'max' } as const;
  fc.assert(
    fc.property(fc.array(step, many), fc.array(reaction, many), (steps, reactions) => {
      expect(trace(real, steps, reactions)).toEqual(trace(model, steps, reactions));
    }),
    { seed: 11, numRuns: 2000 },
  );
});
