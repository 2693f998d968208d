import fc from 'fast-check';
import { array, component, entity, event, f32, i8, Registry, read, string, system, u16, u32 } from 'silva-ecs';
import { describe, expect, it } from 'vitest';

const Name = component('Name', { text: string(24) });
const Stats = component('Stats', { values: array(f32, 2) });

function visit<Value>(registry: Registry, take: (name: { text: string }) => Value): Value[] {
  const taken: Value[] = [];
  registry.view(Name).each((name) => taken.push(take(name)));
  return taken;
}

describe('a string that a loop has read before', () => {
  it('is always the stored one, and is refused just when its UTF-8 is too long', () => {
    const registry = new Registry();
    const [, e] = registry.createMany(2, Name);
    // 'Ã©' has the bytes of 'é' as its character codes.
    const tricky = fc.constantFrom('Ã©', 'é', 'a', 'a\0', '', '\ufeff', '😀', '€');
    const property = fc.property(fc.oneof(tricky, fc.string({ unit: 'binary', maxLength: 8 })), (text) => {
      const store = (): unknown => registry.replace(e, Name, { text });
      if (new TextEncoder().encode(text).length > 24) return void expect(store).toThrow(/holds 24 bytes/);
      store();
      for (let pass = 0; pass < 2; pass++) expect(visit(registry, (name) => name.text)).toEqual(['', text]);
    });
    fc.assert(property, { seed: 1, numRuns: 600 });
  });
});

describe('an array that a loop has read before', () => {
  const arraysOf = (registry: Registry): Float32Array[] => {
    const arrays: Float32Array[] = [];
    registry.view(Stats).each((stats) => arrays.push(stats.values));
    return arrays;
  };

  it('is the same typed array while its row stays', () => {
    const registry = new Registry();
    const ids = registry.createMany(3, Stats);
    const [first, second] = [arraysOf(registry), arraysOf(registry)];
    expect(second[1]).toBe(first[1]);
    expect(second[1]).toBeInstanceOf(Float32Array);
    second[1][0] = 7;
    expect(ids.map((e) => registry.get(e, Stats).values[0])).toEqual([0, 7, 0]);
  });

  it('follows its page to another block', () => {
    const registry = new Registry();
    const Squatter = component('Squatter', { values: array(f32, 2) });
    const ids = registry.createMany(3, Stats);
    arraysOf(registry);
    for (const e of ids) registry.remove(e, Stats);
    for (const e of ids) registry.emplace(e, Squatter, { values: [9, 9] });
    for (const e of ids) registry.emplace(e, Stats, { values: [e, 1] });
    expect(arraysOf(registry).map((values) => [...values])).toEqual(ids.map((e) => [e, 1]));
  });

  it("is the row's own in a system, while pages give up their blocks and take each other's", () => {
    const registry = new Registry({ autoPack: false });
    const ids = registry.createMany(3 * 4096);
    const held = [1, 2, 4097, 4098, 8193, 8194].map((n) => ids[n]);
    let seen = [];
    registry.addSystem(system('Look', [read(Stats)], (stats, ctx) => void seen.push([ctx.entity, stats.values[0]])));
    const property = fc.property(fc.shuffledSubarray(held), (holders) => {
      for (const e of held) registry.remove(e, Stats);
      for (const e of holders) registry.emplace(e, Stats, { values: [e, 0] });
      seen = [];
      registry.update();
      expect(seen).toEqual(holders.toSorted((a, b) => a - b).map((e) => [e, e]));
    });
    fc.assert(property, { seed: 1, numRuns: 200 });
  });
});

describe('a field with the name under which a cursor finds its place', () => {
  it('reads and writes like any other', () => {
    const registry = new Registry();
    const Odd = component('Odd', { '\0place': f32, x: f32 });
    const e = registry.spawn().emplace(Odd, { '\0place': 2, x: 3 }).id;
    registry.view(Odd).each((odd) => {
      odd['\0place'] += odd.x;
    });
    expect(registry.value(e, Odd)).toEqual({ '\0place': 5, x: 3 });
  });
});

describe('the values of an event', () => {
  it('are rounded and wrapped as stored ones are', () => {
    const schema = { a: f32, b: i8, c: u16, d: u32, text: string(4), list: array(i8, 2), who: entity };
    const [Sent, Stored] = [event('Sent', schema), component('Stored', schema)];
    const registry = new Registry();
    const all = [0.1, -1.5, 200, -70000, 2 ** 32 + 5, Number.NaN].map((n) => {
      const values = { a: n, b: n, c: n, d: n, text: 'é', list: [n, 1] };
      return { values, e: registry.spawn().emplace(Stored, values).id };
    });
    const heard: unknown[] = [];
    registry.events.sink(Sent).connect((value) => heard.push(value));
    registry.addSystem(system('Send', [read(Stored)], (_, ctx) => ctx.emit(Sent, all[ctx.entity].values)));
    registry.update();
    expect(heard).toEqual(all.map(({ e }) => registry.value(e, Stored)));
  });
});
