import { changed, component, enumOf, f32, Registry, read, singleton, string } from 'silva-ecs';
import { describe, expect, it } from 'vitest';
import { expectError } from '../support.js';

const NAMES = [
  '',
  'two words',
  '0',
  '"]; globalThis.escaped = true; //',
  "'); globalThis.escaped = true; ('",
  '`\u0024{(globalThis.escaped = true)}`',
  '*/ globalThis.escaped = true /*',
  '\n\u2028globalThis.escaped = true\\',
  '__proto__',
  'constructor',
  'toString',
  'hasOwnProperty',
  'toJSON',
  'row',
  'values',
];

describe.each(NAMES)('the name %j', (name) => {
  it.each([
    ['a number', f32, 0, 2, 3],
    ['an enum', enumOf('first', name, 'last'), 'first', name, 'last'],
    ['a string', string(64), '', `${name}!`, 'last'],
  ])('stays text as the name of a component and of %s field', (_, type, zero, one, two) => {
    const registry = new Registry();
    const C = component(name, { [name]: type });
    const blank = registry.spawn().emplace(C, {});
    const given = registry.spawn().emplace(C, { [name]: one });
    expect([blank.get(C)[name], given.get(C)[name], registry.lookup(C).get(given)[name]]).toEqual([zero, one, one]);

    const changes = registry.view(changed(C));
    changes.entities();
    registry.view(C).each((value) => {
      if (value[name] === one) value[name] = two;
    });
    expect(changes.entities()).toEqual([given.id]);
    blank.get(C)[name] = one;
    expect([...registry.view(read(C))].map(([, value]) => value[name])).toEqual([one, two]);
    expect(Object.keys(registry.memory().components)).toEqual([name]);
    expectError(() => given.emplace(C), 'COMPONENT_EXISTS', name);
    expect(globalThis.escaped).toBeUndefined();
  });

  it('stays text as the name of a column and of a singleton', () => {
    const registry = new Registry();
    const [C, S] = [component('C', { [name]: f32 }), singleton(name, { [name]: f32 }, { [name]: 7 })];
    const handle = registry.spawn().emplace(C);
    registry.view(C, read(S)).chunks((columns, shared, { start }) => {
      columns[name][start] = shared[name];
    });
    expect(handle.get(C)[name]).toBe(7);
    expect(globalThis.escaped).toBeUndefined();
  });
});

describe('generated code', () => {
  it('is not made again for views and closures that are rebuilt every frame', () => {
    const registry = new Registry();
    const C = component('Rebuilt', { x: f32 });
    const handle = registry.spawn().emplace(C);
    const frame = (step) =>
      registry.view(C, read(C)).each((value) => {
        value.x += step;
      });
    frame(1);
    const original = globalThis.Function;
    let made = 0;
    globalThis.Function = new Proxy(original, { construct: (target, args) => ++made && new target(...args) });
    try {
      for (let n = 0; n < 100; n++) frame(2);
    } finally {
      globalThis.Function = original;
    }
    expect([made, handle.get(C).x]).toEqual([0, 201]);
  });
});
