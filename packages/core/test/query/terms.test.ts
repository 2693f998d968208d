import { added, anyOf, changed, event, has, lookup, optional, Registry, read, without } from 'silva-ecs';
import { describe, expect, it } from 'vitest';
import { expectError, Frozen, Gravity, Health, loops, PAGE, Position, Velocity } from '../support.js';

const [P, V, F] = [1, 2, 4];

/** Entities whose ids' lowest three bits say which components they have, with a page of bare ones in between. */
function combinations() {
  const registry = new Registry();
  const ids = registry.createMany(2 * PAGE + 70);
  const bitsOf = (e) => (e >= PAGE && e < 2 * PAGE ? 0 : e & 7);
  for (const e of ids) {
    if (bitsOf(e) & P) registry.emplace(e, Position, { x: e });
    if (bitsOf(e) & V) registry.emplace(e, Velocity, { x: -e });
    if (bitsOf(e) & F) registry.emplace(e, Frozen);
  }
  return { registry, ids, bitsOf };
}

describe('terms', () => {
  const { registry, ids, bitsOf } = combinations();

  it.each([
    ['none', [], () => true],
    ['a component', [Position], (b) => b & P],
    ['read and a tag', [read(Position), Frozen], (b) => b & P && b & F],
    ['three components', [Position, Velocity, read(Frozen)], (b) => b === 7],
    ['has', [has(Position, Velocity)], (b) => b & P && b & V],
    ['without', [Position, without(Velocity, Frozen)], (b) => b === P],
    ['without alone', [without(Position)], (b) => !(b & P)],
    ['anyOf', [anyOf(Position, Health, Frozen)], (b) => b & (P | F)],
    ['two anyOf', [anyOf(Position, Frozen), anyOf(Velocity, Frozen)], (b) => b & (P | F) && b & (V | F)],
    ['optional, lookup and a singleton', [optional(Position), lookup(Velocity), Gravity], () => true],
    ['empty has and without', [Position, has(), without()], (b) => b & P],
    ['a contradiction', [Position, without(Position)], () => false],
    ['a component that nobody has', [Position, Health], () => false],
  ])('match by %s, the same in every call', (_, terms, matches) => {
    const view = registry.view(...terms);
    const expected = ids.filter((e) => matches(bitsOf(e)));
    expect([view.entities(), view.count(), view.first()]).toEqual([expected, expected.length, expected[0]]);
    expect(ids.filter((e) => view.contains(e))).toEqual(expected);
    for (const loop of Object.values(loops)) {
      const visited = [];
      loop(view, (e) => visited.push(e));
      expect(visited).toEqual(expected);
    }
  });

  it('pass their arguments in order, and nothing for tags and filters', () => {
    const filters = [Frozen, has(Position), without(Health), anyOf(Frozen), added(Frozen), changed(Position)];
    const terms = [read(Gravity), ...filters, Position, optional(read(Velocity)), lookup(Position)];
    const summary = (e, gravity, p, v, positions, ...rest) => [e, gravity.g, p.x, v?.x, positions.get(1).x, rest];
    const expected = ids
      .filter((e) => bitsOf(e) & P && bitsOf(e) & F)
      .map((e) => [e, 9.8, e, bitsOf(e) & V ? -e : undefined, 1, []]);
    const seen = [];
    registry.view(...terms).each((...args) => seen.push(summary(args.pop(), ...args)));
    expect(seen).toEqual(expected);
    expect([...registry.view(...terms)].map((args) => summary(...args))).toEqual(expected);
  });

  it('pass an object or undefined for an optional tag', () => {
    const present = [];
    registry.view(optional(Frozen)).each((frozen, e) => frozen && present.push(e));
    expect(present).toEqual(registry.view(Frozen).entities());
  });

  it('give the right to write only without read', () => {
    const own = new Registry();
    const handle = own.spawn().emplace(Position);
    own.view(optional(Position), Gravity).each((p, gravity) => [p.x++, gravity.g++]);
    expect([handle.get(Position).x, own.singleton(Gravity).g]).toEqual([1, 10.8]);
    for (const [term, write] of [
      [optional(read(Position)), (p) => p.x++],
      [read(Gravity), (gravity) => gravity.g++],
      [lookup(Position), (positions) => positions.get(handle).x++],
    ]) {
      expectError(() => own.view(term).each(write), 'READ_ONLY');
      expectError(() => write([...own.view(term)][0][1]), 'READ_ONLY');
    }
  });

  it('are told apart when they differ only in kind or order', () => {
    const own = new Registry();
    const [both, one] = [own.spawn().emplace(Position).emplace(Velocity).id, own.spawn().emplace(Position).id];
    const lists = [has, anyOf, without].map((term) => own.view(term(Position, Velocity)).entities());
    expect(lists).toEqual([[both], [both, one], []]);
    own.view(Position, Velocity).each((first) => first.x++);
    own.view(Velocity, Position).each((first) => first.x--);
    expect([own.get(both, Position).x, own.get(both, Velocity).x]).toEqual([1, -1]);
  });

  it.each([
    ['read of a term', () => read(read(Position))],
    ['optional of a singleton', () => optional(Gravity)],
    ['optional of a read singleton', () => optional(read(Gravity))],
    ['lookup of a singleton', () => lookup(Gravity)],
    ['has of a list', () => has([Position])],
    ['without of undefined', () => without(undefined)],
    ['anyOf of nothing', () => anyOf()],
    ['added of a term', () => added(read(Position))],
    ['changed of a singleton', () => changed(Gravity)],
  ])('refuse %s', (_, make) => expectError(make, 'INVALID_ARGUMENT'));

  it.each([undefined, null, 'Position', [[Position]], event('Hit'), read])('name a term that is none (%#)', (term) => {
    for (const call of ['view', 'group', 'observe']) {
      expectError(() => registry[call](Position, term), 'INVALID_ARGUMENT', 'Term 2');
    }
  });
});
