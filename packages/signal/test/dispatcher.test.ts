import { Dispatcher, type EventKey } from 'silva-ecs/signal';
import { expect, it } from 'vitest';

interface Numbered {
  n: number;
}
class Jump {
  constructor(readonly n: number) {}
}

function definition(name: string, signature = name, kind = 'event'): EventKey<Numbered> {
  return Object.freeze({ kind: kind as 'event', name, signature });
}

const Hit = definition('Hit');

function setUp() {
  const events = new Dispatcher();
  const log: string[] = [];
  events.sink(Jump).connect(({ n }) => void log.push(`j${n}`));
  events.sink(Hit).connect(({ n }) => void log.push(`h${n}`));
  events.enqueue(Jump, new Jump(1));
  events.enqueue(Hit, { n: 2 });
  events.enqueue(Jump, new Jump(3));
  return {
    events,
    log,
    updated(type?: EventKey) {
      events.update(type);
      return log.splice(0).join(' ');
    },
  };
}

it('triggers at once, and delivers the queue in order across types', () => {
  const { events, log, updated } = setUp();
  events.trigger(Hit, { n: 0 });
  expect(log).toEqual(['h0']);
  expect([updated(), updated()]).toEqual(['h0 j1 h2 j3', '']);
});

it('delivers, counts and drops one type, leaving the others queued', () => {
  const { events, updated } = setUp();
  expect([events.pending(), events.pending(Jump)]).toEqual([3, 2]);
  expect(updated(Hit)).toBe('h2');
  events.enqueue(Hit, { n: 4 });
  events.clear(Jump);
  expect([updated(), events.pending()]).toEqual(['h4', 0]);
});

it('holds what is enqueued during an update for the next', () => {
  const { events, updated } = setUp();
  events.sink(Jump).connect(({ n }) => events.enqueue(Hit, { n: n * 10 }));
  expect([updated(), updated()]).toEqual(['j1 h2 j3', 'h10 h30']);
});

it('drops the rest of an update when a listener clears', () => {
  const { events, updated } = setUp();
  events.sink(Jump).connect(() => {
    events.clear();
    events.enqueue(Hit, { n: 9 });
  });
  expect([updated(), updated()]).toEqual(['j1', 'h9']);
});

it('delivers each event once, in order, when a listener updates', () => {
  const { events, updated } = setUp();
  events.sink(Jump).connect(() => events.update());
  expect([updated(), updated()]).toEqual(['j1 h2 j3', '']);
});

it('loses no event to a listener that throws', () => {
  const { events, updated } = setUp();
  events
    .sink(Jump)
    .before()
    .connect(({ n }) => {
      events.enqueue(Hit, { n: n * 10 });
      throw new Error(`jump ${n}`);
    });
  expect(() => events.update()).toThrow('jump 1');
  expect(updated()).toBe('j1 h2 j3 h10 h30');
});

it('knows a definition by its signature and a class by itself', () => {
  const { events, log } = setUp();
  events.trigger(definition('Hit'), { n: 1 });
  events.trigger(definition('Jump'), { n: 2 });
  events.trigger(class extends Jump {}, new Jump(3));
  expect(log).toEqual(['h1']);
});

it('refuses a second schema for a name, and what is no event type', () => {
  const { events, updated } = setUp();
  const conflict = expect.objectContaining({ code: 'SCHEMA_CONFLICT', message: expect.stringContaining('Hit') });
  expect(() => events.enqueue(definition('Hit', 'other'), { n: 0 })).toThrow(conflict);
  for (const type of [null, 'Hit', new Jump(1), definition('Position', '', 'component')]) {
    const invalid = expect.objectContaining({ code: 'INVALID_ARGUMENT' });
    expect(() => events.enqueue(type as never, {})).toThrow(invalid);
    expect(() => events.clear(type as never)).toThrow(invalid);
  }
  expect(updated()).toBe('j1 h2 j3');
});
