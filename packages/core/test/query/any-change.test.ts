import fc from 'fast-check';
import { added, anyOf, changed, has, nearby, optional, others, Registry, read, system } from 'silva-ecs';
import { describe, expect, it } from 'vitest';
import { ascending, expectError, Frozen, PAGE, Position, Velocity } from '../support.js';

describe('anyOf over changes', () => {
  it('matches what any of its terms would match alone, in views and systems', () => {
    const steps = fc.array(fc.tuple(fc.nat(7), fc.nat(5), fc.nat(2)), { maxLength: 120, size: 'max' });
    const property = fc.property(steps, (list) => {
      const registry = new Registry();
      const cast = registry.createMany(PAGE + 3).slice(-6);
      const options = [changed(Position), added(Velocity), Frozen];
      const [joint, parts] = [registry.view(anyOf(...options)), options.map((term) => registry.view(term))];
      const visited = [];
      registry.addSystem(system('Watch', [anyOf(...options)], (ctx) => void visited.push(ctx.entity)));
      for (const [call, who, what] of [...list, [0]]) {
        const [e, C] = [cast[who], [Position, Velocity, Frozen][what]];
        if (call > 3) registry.emplaceOrReplace(e, C);
        else if (call > 1) registry.remove(e, C);
        else {
          if (call === 1) registry.pack();
          const expected = ascending(new Set(parts.flatMap((view) => view.entities())));
          registry.update();
          expect(cast.filter((each) => joint.contains(each))).toEqual(expected);
          expect([ascending(joint.entities()), ascending(visited.splice(0))]).toEqual([expected, expected]);
        }
      }
    });
    fc.assert(property, { seed: 1, numRuns: 30 });
  });

  it('tells apart terms over the same components', () => {
    const registry = new Registry();
    const [e] = registry.createMany(1, Position);
    const views = [Position, changed(Position), added(Position)].map((term) => registry.view(anyOf(term, Frozen)));
    for (const view of views) view.entities();
    expect(views.map((view) => view.count())).toEqual([1, 0, 0]);
    registry.get(e, Position).x++;
    expect(views.map((view) => view.count())).toEqual([1, 1, 0]);
  });

  it('does not see its own writes, and skips one whose changed component has gone by its turn', () => {
    const registry = new Registry();
    const ids = registry.createMany(2, Position, Velocity);
    const view = registry.view(optional(Velocity), anyOf(changed(Position), changed(Velocity)));
    view.each((v) => v.x++);
    expect(view.count()).toBe(0);
    for (const e of ids) registry.get(e, Position).x++;
    const visited = [];
    for (const [e] of view) {
      visited.push(e);
      registry.remove(ids[1], Position);
    }
    expect(visited).toEqual([ids[0]]);
  });

  it('waits for the systems that write its components', () => {
    const registry = new Registry();
    registry.addSystem(system('Push', [Velocity], () => {}));
    registry.addSystem(system('Watch', [anyOf(added(Position), changed(Velocity))], () => {}));
    expect(registry.explain().map(({ stage }) => stage)).toEqual([0, 1]);
  });

  it('refuses other terms, and is refused inside others and nearby', () => {
    for (const term of [has(Position), read(Position), anyOf(Position)]) {
      expectError(() => anyOf(changed(Velocity), term), 'INVALID_ARGUMENT', `${term.kind}(…)`);
    }
    expectError(() => anyOf(changed(Velocity), undefined), 'INVALID_ARGUMENT');
    expectError(() => others(Position, anyOf(changed(Velocity))), 'INVALID_ARGUMENT', 'others()');
    expectError(() => nearby(Position, { cell: 1 }, anyOf(Frozen, added(Velocity))), 'INVALID_ARGUMENT', 'nearby()');
  });
});
