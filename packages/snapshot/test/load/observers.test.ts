import fc from 'fast-check';
import { changed, component, i32, Registry, without } from 'silva-ecs';
import { restore, snapshot } from 'silva-ecs/snapshot';
import { describe, expect, it } from 'vitest';

/** No two entities have the same serial, even where a rollback gives them the same id. */
const Sprite = component('Sprite', { serial: i32 });
const Hidden = component('Hidden');
const sorted = (ids) => [...ids].sort((a, b) => a - b);

/** Plays random steps, and calls `ask` between them. A rollback forgets the snapshots after its own. */
function play(check) {
  const steps = fc.array(fc.tuple(fc.noBias(fc.nat(9)), fc.nat(5)), { maxLength: 80, size: 'max' });
  const property = fc.property(steps, (list) => {
    const registry = new Registry();
    const saves = [snapshot(registry)];
    const { ask, finish } = check(
      registry,
      registry.observe(Sprite, without(Hidden)),
      registry.view(Sprite, without(Hidden)),
    );
    list.forEach(([step, n], serial) => {
      const e = registry.entities()[n % registry.alive];
      if (step < 3) ask(n);
      else if (step === 3) saves.push(snapshot(registry));
      else if (step === 4) {
        saves.length = 1 + (n % saves.length);
        restore(registry, saves.at(-1), [Sprite, Hidden]);
      } else if (step < 7 || e === undefined) registry.spawn().emplace(Sprite, { serial });
      else if (step === 7) registry.destroy(e);
      else if (!registry.remove(e, Hidden)) registry.emplace(e, Hidden);
    });
    finish?.();
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
}

describe('an observer across rollbacks', () => {
  it('alternates, and ends up with the true entity behind each id', () => {
    play((registry, observer, view) => {
      const drawn = new Map();
      const ask = (n) => {
        if (n % 2 === 0) for (const e of observer.exited()) expect(drawn.delete(e)).toBe(true);
        for (const e of n % 2 ? observer.entered() : []) {
          expect(drawn.has(e)).toBe(false);
          drawn.set(e, registry.get(e, Sprite).serial);
        }
      };
      const finish = () => {
        for (const n of [0, 1]) ask(n);
        expect(drawn).toEqual(new Map(Array.from(view, ([e, { serial }]) => [e, serial])));
      };
      finish();
      return { ask, finish };
    });
  });

  it('reports a reused id to a program whose first exited comes long after', () => {
    const registry = new Registry();
    const observer = registry.observe(Sprite);
    const saved = snapshot(registry);
    const { id } = registry.spawn().emplace(Sprite);
    expect(observer.entered()).toEqual([id]);
    restore(registry, saved, [Sprite]);
    expect(observer.entered()).toEqual([]);
    registry.spawn().emplace(Sprite);
    expect([observer.exited(), observer.entered()]).toEqual([[id], [id]]);
  });

  it.each(['entered', 'exited'])('gives a program that calls only %s the difference from its last call', (call) => {
    play((_, observer, view) => {
      let last = [];
      const ask = () => {
        const now = view.entities();
        const [from, to] = call === 'entered' ? [last, now] : [now, last];
        expect(sorted(observer[call]())).toEqual(sorted(to.filter((e) => !from.includes(e))));
        last = now;
      };
      return { ask, finish: ask };
    });
  });

  it.each([
    ['any terms', Sprite],
    ['changed', changed(Sprite)],
  ])('with %s holds back the entry of a reused id until its exit is reported', (_, term) => {
    const registry = new Registry();
    const observer = registry.observe(term);
    const drain = () => [observer.entered(), observer.exited()];
    const saved = snapshot(registry);
    const { id } = registry.spawn().emplace(Sprite);
    expect(drain()).toEqual([[id], []]);
    restore(registry, saved, [Sprite]);
    registry.spawn().emplace(Sprite);
    expect([drain(), drain(), drain()].flat()).toEqual([[], [id], [id], [], [], []]);
  });
});
