import assert from 'node:assert/strict';
import { added, anyOf, changed, Disabled, NULL_ENTITY, optional, Registry, read, system, without } from 'silva-ecs';
import { ascending, fieldsOf } from '../support.js';
import { Ledger } from './ledger.js';
import { A, B, ChildOf, COMPONENTS, Held, Likes, Model, Tag } from './model.js';

/** Terms, and what they match. The first argument that each passes is `A`, if the entity has it. */
export const QUERIES = [
  { terms: [A], matches: (held) => held.has(A) },
  { terms: [A, read(B)], matches: (held) => held.has(A) && held.has(B) },
  { terms: [A, optional(read(B)), without(Tag)], matches: (held) => held.has(A) && !held.has(Tag) },
  { terms: [optional(A), anyOf(Tag, B, Likes)], matches: (held) => held.has(Tag) || held.has(B) || held.has(Likes) },
  { terms: [optional(A), without(B)], matches: (held) => !held.has(B) },
].map(({ terms, matches }) => ({ terms, matches: (held) => matches(held) && !held.has(Disabled) }));
QUERIES.push({ terms: [A, optional(Disabled)], matches: (held) => held.has(A) });

const Count = system('Count', [A, without(B)], (a) => {
  a.x += 1;
});

export const sameSet = (actual, expected) => assert.deepEqual(ascending(actual), ascending(expected));

/** A registry and the model, side by side. */
export class Trial {
  registry = new Registry();
  model = new Model();
  /** The entities that steps choose from, some of them dead. They are few, so that steps meet. */
  cast = [];
  /** The entities that calls further up the stack are working on. A listener's steps leave them alone. */
  busy = [];
  /** What the next listener does. */
  armed = undefined;
  current = undefined;
  observers = [];

  constructor(population, listens) {
    const { registry, model } = this;
    this.listens = listens;
    registry.requires(Held, Tag);
    registry.addSystem(Count);
    for (let n = 0; n < population; n++) {
      const e = registry.create();
      model.create(e);
      for (const [C, period] of [
        [A, 2],
        [B, 3],
        [Tag, 5],
      ]) {
        if (n % period !== 0) continue;
        registry.emplace(e, C, this.values(C, n));
        model.put(e, C, this.values(C, n));
      }
      if (n % Math.ceil(population / 12) === 0 || n === population - 1) this.cast.push(e);
    }
    for (const C of listens ? COMPONENTS : []) {
      for (const sink of [registry.onConstruct(C), registry.onUpdate(C), registry.onDestroy(C)]) {
        sink.connect((_, e) => {
          this.checkValue(e, C, registry.lookup(C).get(e));
          const { armed } = this;
          this.armed = undefined;
          armed?.();
        });
      }
    }
  }

  isFree(e) {
    return !this.busy.some((set) => set.has(e));
  }

  pick(n) {
    const e = n % 4 === 0 && this.current !== undefined ? this.current : this.cast[n % this.cast.length];
    return e !== undefined && this.isFree(e) ? e : NULL_ENTITY;
  }

  values(C, n) {
    if (C === A) return n % 3 === 0 ? { x: n } : { x: n, y: n / 2 };
    if (C === B) return n % 2 === 0 ? { n: n % 256, name: `é${n % 1000}` } : { items: Int16Array.of(n, -n) };
    if (C === Held) return { thing: { n } };
    return C === Tag || C === Disabled
      ? {}
      : { target: this.model.entities.has(this.pick(n)) ? this.pick(n) : NULL_ENTITY };
  }

  during(entities, action) {
    this.busy.push(new Set(entities));
    const result = action();
    this.busy.pop();
    return result;
  }

  checkValue(e, C, reference) {
    assert.deepEqual(fieldsOf(C, reference), this.model.get(e, C));
  }

  checkEntity(e, registry = this.registry) {
    const held = this.model.entities.get(e);
    assert.equal(registry.valid(e), held !== undefined);
    for (const C of COMPONENTS) assert.equal(registry.has(e, C), held?.has(C) ?? false);
    for (const C of held?.keys() ?? []) this.checkValue(e, C, registry.lookup(C).get(e));
  }

  checkAll(registry = this.registry) {
    const { model } = this;
    sameSet(registry.entities(), model.entities.keys());
    assert.equal(registry.alive, model.entities.size);
    for (const e of new Set([...model.entities.keys(), ...this.cast])) this.checkEntity(e, registry);
    for (const C of COMPONENTS) assert.equal(registry.count(C), model.list((held) => held.has(C)).length);
    for (const { terms, matches } of QUERIES) sameSet(registry.view(...terms).entities(), model.list(matches));
    for (const R of [ChildOf, Likes]) {
      const sources = model.list((held) => held.has(R));
      for (const e of this.cast)
        sameSet(
          registry.related(e, R),
          sources.filter((s) => model.get(s, R).target === e),
        );
    }
  }

  /** Starts a reader of changes on first use, so that tracking may begin anywhere, and checks one run of it. */
  checkChanges(n) {
    const { model, registry } = this;
    const [kind, component] = [
      ['changed', A],
      ['added', A],
      ['changed', B],
      ['changed', Likes],
    ][n % 4];
    const slot = n % 5;
    let reader = model.readers.find((each) => each.slot === slot);
    if (!reader) {
      reader = { slot, kind, component, seen: new Set(), view: registry.view({ changed, added }[kind](component)) };
      model.readers.push(reader);
    }
    this.checkReader(reader);
  }

  checkReader(reader) {
    const holders = this.model.list((held) => held.has(reader.component));
    const expected = holders.filter((e) => !reader.seen.has(e) && !this.model.has(e, Disabled));
    assert.equal(reader.view.count(), expected.length);
    sameSet(reader.view.entities(), expected);
    reader.seen = new Set(holders);
  }

  checkObserver(index, call) {
    const { terms, matches } = QUERIES[index];
    const now = new Set(this.model.list(matches));
    this.observers[index] ??= new Ledger(this.registry.observe(...terms), now);
    this.observers[index].check(call, now);
  }

  finish() {
    this.checkAll();
    for (const reader of this.model.readers) this.checkReader(reader);
    this.observers.forEach((_, index) => {
      for (const call of ['exited', 'entered']) this.checkObserver(index, call);
    });
  }
}
