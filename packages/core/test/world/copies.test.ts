import { component, f64, Registry, system, typedKey } from 'silva-ecs';
import { describe, expect, it } from 'vitest';
import {
  ChildOf,
  contentsOf,
  Everything,
  expectError,
  expectRefusal,
  Frozen,
  fieldsOf,
  Gravity,
  Health,
  Likes,
  Mesh,
  numbered,
  PAGE,
  Path,
  Position,
  sample,
} from '../support.js';

const prototypeIn = (registry) =>
  registry.spawn().emplace(Everything, sample()).emplace(Position, { x: 3 }).emplace(Frozen);

describe('instantiate', () => {
  it.each([
    ['its own registry', (registry) => [prototypeIn(registry).id]],
    ['another, by handle', () => [prototypeIn(new Registry())]],
    ['another, by from', (_, from) => [prototypeIn(from).id, { from }]],
  ])('copies every field of a prototype in %s', (_, make) => {
    const registry = new Registry();
    const args = make(registry, new Registry());
    const copies = [registry.instantiate(...args), ...registry.instantiateMany(PAGE + 1, ...args)];
    expect(new Set(copies).size).toBe(PAGE + 2);
    for (const e of [copies[0], copies[2], copies.at(-1)]) {
      expect(fieldsOf(Everything, registry.get(e, Everything))).toEqual(sample());
      expect([registry.get(e, Position).x, registry.has(e, Frozen)]).toEqual([3, true]);
    }
  });

  it('gives each copy its own arrays, and the same objects', () => {
    const registry = new Registry();
    const mesh = {};
    const prototype = registry.spawn().emplace(Path, { points: [1, 2, 3] });
    const [first, second] = registry.instantiateMany(2, prototype.emplace(Mesh, { mesh }));
    registry.get(first, Path).points[0] = 9;
    expect([prototype, first, second].map((e) => registry.get(e, Path).points[0])).toEqual([1, 9, 1]);
    expect(registry.get(second, Mesh).mesh).toBe(mesh);
  });

  it.each([
    [{ only: [Position, Health] }, [Position]],
    [{ except: [Position] }, [Everything, Frozen]],
    [{ only: [Position, Frozen], except: [Position] }, [Frozen]],
    [{ only: [] }, []],
  ])('takes what a filter allows (%#), as do copy and clone', (filter, expected) => {
    const registry = new Registry();
    const [prototype, target] = [prototypeIn(registry), registry.spawn()];
    registry.copy(prototype, target, filter);
    expect(registry.componentsOf(registry.instantiate(prototype, filter))).toEqual(expected);
    expect(target.componentsOf()).toEqual(expected);
    expect(registry.clone(filter).componentsOf(prototype.id)).toEqual(expected);
  });

  it.each([null, [Position], { only: Position }, { except: ['Position'] }])('refuses the filter %#', (filter) => {
    const registry = new Registry();
    const prototype = prototypeIn(registry);
    expectRefusal(registry, () => registry.instantiate(prototype, filter), 'INVALID_ARGUMENT');
    expectError(() => registry.clone(filter), 'INVALID_ARGUMENT');
  });

  it('refuses a source that is no registry, a clashing schema, and a target that is not alive here', () => {
    const [registry, other] = [new Registry(), new Registry()];
    const target = registry.spawn().emplace(Position);
    const clashing = other
      .spawn()
      .emplace(Frozen)
      .emplace(component('Position', { x: f64 }));
    const fan = other.spawn().emplace(Frozen).emplace(Likes, { target: other.create() });
    expectRefusal(registry, () => registry.instantiate(0, { from: {} }), 'INVALID_ARGUMENT', 'Registry');
    for (const [source, code] of [
      [clashing, 'SCHEMA_CONFLICT'],
      [fan, 'ENTITY_DEAD'],
    ]) {
      expectRefusal(registry, () => registry.instantiate(source), code);
      expectRefusal(registry, () => registry.copy(source, target), code);
    }
  });
});

describe('copy', () => {
  it('replaces what both have, adds what the target lacks, and keeps the rest', () => {
    const registry = new Registry();
    const target = registry.spawn().emplace(Position, { x: 8, y: 8 }).emplace(Health, { hp: 1 });
    registry.copy(prototypeIn(new Registry()), target);
    expect([target.get(Position).toJSON(), target.get(Health).hp]).toEqual([{ x: 3, y: 0 }, 1]);
    expect(fieldsOf(Everything, target.get(Everything))).toEqual(sample());
  });
});

describe('clone', () => {
  function populated() {
    const registry = new Registry();
    const ids = numbered(registry, 5 * PAGE);
    registry.destroyMany(ids.filter((e) => e % 500 !== 0 && e !== 1));
    registry.emplace(ids[500], Everything, sample());
    registry.emplace(ids[1000], ChildOf, { target: ids[500] });
    registry.sort(Position, (a, b) => b.x - a.x);
    registry.singleton(Gravity).g = 1;
    registry.update(0.01);
    return registry;
  }

  it('has the same ids, order, data, relations, singletons, clock and future ids', () => {
    const registry = populated();
    const clone = registry.clone();
    const facts = (each) => [contentsOf(each), each.related(500, ChildOf), each.singleton(Gravity).g, each.frame];
    expect(facts(clone)).toEqual(facts(registry));
    expect(clone.fixedAlpha).toBe(registry.fixedAlpha);
    expect(clone.createMany(10, Frozen)).toEqual(registry.createMany(10, Frozen));
    for (const each of [clone, registry]) each.destroy(500);
    expect(facts(clone)).toEqual(facts(registry));
    expect([clone.valid(1000), clone.count(Everything)]).toEqual([false, 0]);
  });

  it('shares no data with the original', () => {
    const registry = populated();
    const before = contentsOf(registry);
    const clone = registry.clone();
    clone.replace(500, Everything, sample(2));
    clone.singleton(Gravity).g = 2;
    clone.clear();
    expect([contentsOf(registry), registry.singleton(Gravity).g]).toEqual([before, 1]);
    expect(registry.related(500, ChildOf)).toEqual([1000]);
  });

  it('leaves behind systems, listeners, requirements, context and the singletons that a filter drops', () => {
    const registry = new Registry();
    const key = typedKey('key');
    let heard = 0;
    registry.addSystem(system('Move', [Position], (p) => p.x++));
    registry.onConstruct(Position).connect(() => heard++);
    registry.requires(Position, Frozen);
    registry.ctx.set(key, 1);
    registry.singleton(Gravity).g = 1;
    const clone = registry.clone({ except: [Gravity] });
    expect(clone.spawn().emplace(Position).componentsOf()).toEqual([Position]);
    expect([heard, clone.explain(), clone.ctx.has(key), clone.singleton(Gravity).g]).toEqual([0, [], false, 9.8]);
  });

  it('keeps the options', () => {
    expectError(() => new Registry({ maxBytes: 100_000 }).clone().createMany(50_000), 'OUT_OF_MEMORY');
  });
});
