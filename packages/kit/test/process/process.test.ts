import { Process, ProcessScheduler } from 'silva-ecs/kit';
import { beforeEach, describe, expect, it } from 'vitest';
import { failure, thrownBy } from '../support.ts';

let log = [];
let scheduler = new ProcessScheduler();
beforeEach(() => {
  log = [];
  scheduler = new ProcessScheduler();
});

class Task extends Process {
  constructor(name, step = () => {}) {
    super();
    this.name = name;
    this.step = step;
  }
  update() {
    log.push(this.name);
    this.step(this);
  }
  succeeded() {
    log.push(`${this.name} succeeded`);
  }
  failed(reason) {
    log.push(`${this.name} failed: ${reason}`);
  }
  aborted() {
    log.push(`${this.name} aborted`);
  }
}

const once = (name) => new Task(name, (task) => task.succeed());
const raise = (text) => () => {
  throw new Error(text);
};
const drain = () => log.splice(0).join(', ');
function tick() {
  scheduler.update(1);
  return drain();
}

describe('a process', () => {
  it('starts once, at its first update, and gets dt', () => {
    const process = scheduler.attach(
      new (class extends Process {
        start() {
          log.push('start');
        }
        update(dt) {
          log.push(dt);
        }
      })(),
    );
    expect([process.status, drain()]).toEqual(['waiting', '']);
    scheduler.update(0.5);
    scheduler.update(2);
    expect([process.status, drain()]).toEqual(['running', 'start, 0.5, 2']);
  });

  it.each([
    ['succeed', 'succeeded', 'a, a succeeded'],
    ['fail', 'failed', 'a, a failed: why'],
    ['abort', 'aborted', 'a, a aborted'],
  ])('runs one hook, once, after %s', (call, status, expected) => {
    const task = scheduler.attach(new Task('a', (self) => self[call]('why')));
    expect(scheduler.update(1)).toBe(false);
    for (const late of ['succeed', 'fail', 'abort', 'pause', 'resume']) task[late]();
    expect([tick(), task.status, scheduler.size]).toEqual([expected, status, 0]);
  });

  it('skips updates while paused, and can be aborted then', () => {
    const task = scheduler.attach(new Task('a'));
    task.pause();
    expect([tick(), task.status]).toEqual(['', 'paused']);
    task.resume();
    expect(tick()).toBe('a');
    task.pause();
    task.abort();
    expect(drain()).toBe('a aborted');
  });

  it('may be a function with hooks', () => {
    let left = 2;
    const countDown = (dt, process) => {
      left -= dt;
      if (left === 0) process.succeed();
    };
    scheduler.attach(countDown, { succeeded: () => log.push('done') });
    expect([tick(), tick(), tick(), left]).toEqual(['', 'done', '', 0]);
  });

  it('is not awaitable', async () => {
    const process = scheduler.attach(new Task('a'));
    expect('then' in process).toBe(false);
    expect(await process).toBe(process);
  });

  it('runs once, in one place', () => {
    const [a, b] = [scheduler.attach(new Task('a')), new Task('b')];
    a.chain(b);
    const ended = new Task('c');
    ended.abort();
    const misuses = [() => scheduler.attach(a), () => scheduler.attach(b), () => b.chain(a), () => a.chain(ended)];
    for (const misuse of misuses) expect(misuse).toThrow(failure('PROCESS_IN_USE'));
    const loose = new Task('d');
    expect(() => loose.chain(loose)).toThrow(failure('PROCESS_IN_USE'));
    expect(scheduler.size).toBe(1);
  });
});

describe('a chain', () => {
  it('starts each successor on the update after a success', () => {
    const head = scheduler.attach(once('a')).chain(once('b')).chain(once('c'));
    expect([tick(), head.current.name]).toEqual(['a, a succeeded', 'b']);
    expect([tick(), tick(), head.current]).toEqual(['b, b succeeded', 'c, c succeeded', undefined]);
  });

  it.each(['fail', 'abort'])('is dropped by %s, with whatever is chained later', (call) => {
    const [b, c, late] = [once('b'), once('c'), once('late')];
    const head = scheduler.attach(new Task('a').chain(b.chain(c)));
    head[call]();
    head.chain(late);
    drain();
    expect([tick(), scheduler.size, b.status, c.status, late.status]).toEqual(['', 0, 'dropped', 'dropped', 'dropped']);
  });

  it('can be extended after it has completed', () => {
    const head = scheduler.attach(once('a'));
    tick();
    head.chain(once('b'));
    expect(tick()).toBe('b, b succeeded');
  });

  it('skips a successor that succeeded early, and stops at one aborted early', () => {
    const [b, d] = [once('b'), once('d')];
    scheduler.attach(once('a')).chain(b).chain(once('c')).chain(d).chain(once('e'));
    b.succeed();
    d.abort();
    drain();
    expect([tick(), tick(), tick()]).toEqual(['a, a succeeded', 'c, c succeeded', '']);
  });

  it('may be 50,000 long', () => {
    const head = scheduler.attach(once(0));
    for (let n = 1; n < 50_000; n++) head.chain(once(n));
    let updates = 1;
    while (scheduler.update()) updates++;
    expect(updates).toBe(50_000);
  });
});

describe('the scheduler', () => {
  it('makes one attached during an update wait, and skips one ended before its turn', () => {
    const victim = new Task('victim');
    scheduler.attach((_, process) => {
      scheduler.attach(new Task('new'));
      victim.abort();
      process.succeed();
    });
    scheduler.attach(victim);
    expect([tick(), tick()]).toEqual(['victim aborted', 'new']);
  });

  it('aborts all at once, from inside an update too', () => {
    scheduler.attach(new Task('a', () => scheduler.abortAll())).chain(once('next'));
    scheduler.attach(new Task('b'));
    expect([tick(), scheduler.size]).toEqual(['a, b aborted, a aborted', 0]);
  });

  it('aborts all on the next tick, following chains and sparing newcomers', () => {
    const a = scheduler.attach(new Task('a')).chain(new Task('next'));
    scheduler.attach(new Task('b')).pause();
    scheduler.abortAll({ defer: true });
    expect([drain(), scheduler.size]).toEqual(['', 2]);
    a.succeed();
    scheduler.attach(new Task('new'));
    expect([tick(), tick()]).toEqual(['a succeeded, next aborted, b aborted, new', 'new']);
  });

  it('fails one that throws, runs the others, and then reports it', () => {
    scheduler.attach(new Task('a', raise('boom'))).chain(once('next'));
    scheduler.attach(new Task('b'));
    const error = thrownBy(tick);
    expect(error).toEqual(failure('PROCESS_FAILED', 'Task threw: boom'));
    expect(error.cause.message).toBe('boom');
    expect([drain(), tick()]).toEqual(['a, a failed: Error: boom, b', 'b']);
  });

  it('aborts every process although hooks throw, and loses no error', () => {
    for (const text of ['one', 'two']) scheduler.attach(() => {}, { aborted: raise(text) });
    expect(thrownBy(() => scheduler.abortAll()).cause.errors.map(String)).toEqual(['Error: one', 'Error: two']);
    expect(scheduler.size).toBe(0);
  });

  it('gives errors to onError, and survives one from there', () => {
    scheduler = new ProcessScheduler({
      onError: (error, process) => (process.name === 'b' ? raise('handler')() : log.push(error.message)),
    });
    scheduler.attach(new Task('a', raise('boom')));
    expect(tick()).toBe('a, a failed: Error: boom, boom');
    scheduler.attach(new Task('b', raise('boom')));
    expect(tick).toThrow(failure('PROCESS_FAILED', 'handler'));
    expect(scheduler.update()).toBe(false);
  });

  it('refuses an update from inside its own', () => {
    scheduler.attach(() => scheduler.update());
    expect(thrownBy(tick).cause).toEqual(failure('PROCESS_REENTRANT'));
  });

  it('refuses bad arguments and attaches nothing', () => {
    const calls = [
      ...[undefined, null, {}, 3, Task].map((body) => () => scheduler.attach(body)),
      ...[Number.NaN, -1, '1', Infinity].map((dt) => () => scheduler.update(dt)),
      () => scheduler.attach(() => {}, { failed: 1 }),
      () => scheduler.attach(new Task('a'), {}),
      () => scheduler.abortAll(true),
      () => new ProcessScheduler({ onError: 1 }),
    ];
    for (const call of calls) expect(call).toThrow(failure('INVALID_ARGUMENT'));
    expect(scheduler.size).toBe(0);
  });
});
