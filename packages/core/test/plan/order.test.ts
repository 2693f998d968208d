import { changed, Registry, read, system } from 'silva-ecs';
import { beforeEach, describe, expect, it } from 'vitest';
import { logging } from '../support/systems.ts';
import { expectError, Gravity, Health, Position } from '../support.ts';

let registry: Registry;
let log: unknown[];
const add = (name, options?) => registry.addSystem(logging(log, name), options);
const frame = (dt = 0) => {
  registry.update(dt);
  return log.splice(0).join(' ');
};

beforeEach(() => {
  registry = new Registry({ fixedStep: 0.1, maxFixedSteps: 4 });
  log = [];
});

describe('phases', () => {
  it('runs fixed, update and late in turn, and each in the order added', () => {
    add('late', { phase: 'late' });
    add('first');
    registry.addSystem('second', () => log.push('second'));
    add('third');
    add('fixed', { phase: 'fixed' });
    expect(frame(0.1)).toBe('fixed first second third late');
  });

  it('runs the fixed phase once for each whole step, and carries the rest over', () => {
    add('f', { phase: 'fixed' });
    expect([frame(0.05), registry.fixedAlpha]).toEqual(['', 0.5]);
    expect([frame(0.175), registry.fixedAlpha]).toEqual(['f f', expect.closeTo(0.25)]);
    expect([frame(0.075), registry.fixedAlpha]).toEqual(['f', expect.closeTo(0)]);
  });

  it('loses no step to rounding', () => {
    add('f', { phase: 'fixed' });
    expect(frame(0.3)).toBe('f f f');
    for (let n = 0; n < 3000; n++) registry.update(0.1 / 3);
    expect(log).toHaveLength(1000);
  });

  it('drops the time beyond the cap', () => {
    add('f', { phase: 'fixed' });
    expect([frame(60.05), registry.fixedAlpha]).toEqual(['f f f f', expect.closeTo(0.5)]);
    expect(frame(0)).toBe('');
  });

  it('passes the step as dt in the fixed phase, and the frame number in all', () => {
    for (const phase of ['fixed', 'update', 'late'])
      registry.addSystem(
        system(phase, [], (ctx) => void log.push(`${ctx.frame}:${ctx.dt}`)),
        { phase },
      );
    expect([frame(0.125), frame(0.125), registry.frame]).toEqual(['0:0.1 0:0.125 0:0.125', '1:0.1 1:0.125 1:0.125', 2]);
  });

  it.each([Number.NaN, Infinity, '1', null])('refuses a dt of %s and runs nothing', (dt) => {
    add('a');
    expectError(() => registry.update(dt), 'INVALID_ARGUMENT', 'dt');
    expect([log, registry.frame, frame()]).toEqual([[], 0, 'a']);
  });
});

describe('before and after', () => {
  it('takes systems, names and lists, and otherwise keeps the order added', () => {
    const b = logging(log, 'b');
    add('a', { after: [b, 'd'] });
    registry.addSystem(b);
    add('c');
    add('d');
    add('e', { before: b });
    expect(frame()).toBe('e b d a c');
  });

  it('ignores a name until a system has it', () => {
    add('a', { after: 'b' });
    expect(frame()).toBe('a');
    add('b');
    expect(frame()).toBe('b a');
  });

  it('spells out a cycle, and leaves the schedule as it was', () => {
    add('a', { before: 'b' });
    add('b', { before: 'c' });
    expectError(() => add('c', { before: 'a' }), 'ORDER_CYCLE', 'a -> b -> c -> a');
    expectError(() => add('self', { after: 'self' }), 'ORDER_CYCLE', 'self -> self');
    expect(frame()).toBe('a b');
  });

  it('refuses an order that the phases contradict, and accepts one that they keep', () => {
    add('a');
    expectError(() => add('b', { phase: 'late', before: 'a' }), 'ORDER_CYCLE', 'late', 'update');
    add('b', { phase: 'late', after: 'a' });
    expect(frame()).toBe('a b');
  });
});

describe('runIf', () => {
  it('is asked at the turn of its system, and sees what earlier ones wrote', () => {
    registry.addSystem(
      system('Flip', [Gravity], (gravity) => {
        gravity.g *= -1;
      }),
    );
    add('down', { runIf: () => registry.singleton(Gravity).g < 0 });
    registry.addSystem('up', () => log.push('up'), { runIf: () => registry.singleton(Gravity).g > 0 });
    expect([frame(), frame()]).toEqual(['down', 'up']);
  });

  it('keeps changes for a system that it holds back', () => {
    let open = true;
    const [first] = registry.createMany(2, Health);
    registry.addSystem(
      system('Watch', [changed(Health)], (ctx) => void log.push(ctx.entity)),
      { runIf: () => open },
    );
    frame();
    open = false;
    registry.get(first, Health).hp = 1;
    expect(frame()).toBe('');
    open = true;
    expect([frame(), frame()]).toEqual([`${first}`, '']);
  });
});

describe('changing the schedule', () => {
  it('removes a system by name or by value, and says whether it was there', () => {
    const b = logging(log, 'b');
    add('a');
    registry.addSystem(b);
    expect([registry.removeSystem('a'), registry.removeSystem('a'), frame()]).toEqual([true, false, 'b']);
    expect([registry.removeSystem(b), frame()]).toEqual([true, '']);
  });

  it('gives back the memory of a removed system', () => {
    registry.createMany(10_000, Position);
    const Idle = system('Idle', [read(Position)], () => {});
    const cycle = () => {
      registry.addSystem(Idle);
      registry.update();
      registry.removeSystem(Idle);
      return registry.memory();
    };
    expect(cycle()).toEqual(cycle());
  });

  it('replaces a system in its place, with its options', () => {
    add('a', { runIf: () => registry.frame === 0 });
    add('b');
    registry.replaceSystem(system('a', [], () => void log.push('new')));
    expect([frame(), frame()]).toEqual(['new b', 'b']);
  });

  it('shows a replacement with the same terms only the changes that are new', () => {
    const watch = () => system('Watch', [changed(Health)], (ctx) => void log.push(ctx.entity));
    const [, second] = registry.createMany(2, Health);
    registry.addSystem(watch());
    frame();
    registry.get(second, Health).hp = 1;
    registry.replaceSystem(watch());
    expect(frame()).toBe(`${second}`);
  });

  it('applies a removal or replacement within the frame, and an addition from the next', () => {
    registry.addSystem('edit', () => {
      add('new');
      registry.removeSystem('edit');
      registry.removeSystem('doomed');
      registry.replaceSystem(system('old', [], () => void log.push('fresh')));
    });
    add('doomed');
    add('old');
    expect([frame(), frame()]).toEqual(['fresh', 'fresh new']);
  });

  it('refuses a second system of one name, and the replacement of none', () => {
    add('a');
    registry.addSystem('alone', () => {});
    expectError(() => add('a'), 'SYSTEM_EXISTS', 'a');
    expectError(() => registry.replaceSystem(logging(log, 'b')), 'SYSTEM_MISSING', 'b');
    expectError(() => registry.replaceSystem(logging(log, 'alone')), 'SYSTEM_MISSING', 'alone');
    expect(frame()).toBe('a');
  });

  it.each([[{ phase: 'early' }], [{ runif: () => true }], [{ runIf: true }], [{ after: 3 }], [null]])(
    'refuses the options %j',
    (options) => {
      expectError(() => add('a', options), 'INVALID_ARGUMENT');
      expect(registry.explain()).toEqual([]);
    },
  );
});
