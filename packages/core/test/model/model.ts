import { array, component, Disabled, f32, i16, i32, NULL_ENTITY, object, relation, string, u8 } from 'silva-ecs';

export const A = component('A', { x: i32, y: f32 }, { y: 2 });
export const B = component('B', { n: u8, name: string(6), items: array(i16, 2) }, { name: 'b' });
export const Tag = component('Tag');
/** Requires `Tag`. */
export const Held = component('Held', { thing: object() });
export const ChildOf = relation('ChildOf', { onTargetDestroyed: 'destroy' });
export const Likes = relation('Likes');
export const COMPONENTS = [A, B, Tag, Held, ChildOf, Likes, Disabled];

const DEFAULTS = new Map([
  [A, { x: 0, y: 2 }],
  [B, { n: 0, name: 'b', items: new Int16Array(2) }],
  [Tag, {}],
  [Disabled, {}],
  [Held, { thing: undefined }],
  [ChildOf, { target: NULL_ENTITY }],
  [Likes, { target: NULL_ENTITY }],
]);

/** A registry done the naive way: a Map of Maps, and a scan for every question. */
export class Model {
  entities = new Map();
  everSeen = new Set();
  /** Readers of changes: `{ kind, component, seen }`, where `seen` holds who is not news. */
  readers = [];
  /** Loops in progress: `{ matches, steady, born }`. */
  loops = [];

  has(e, C) {
    return this.entities.get(e)?.has(C) ?? false;
  }

  get(e, C) {
    return this.entities.get(e).get(C);
  }

  list(matches) {
    return [...this.entities.keys()].filter((e) => matches(this.entities.get(e)));
  }

  create(e) {
    if (this.everSeen.has(e)) throw new Error(`The id ${e} came back.`);
    this.everSeen.add(e);
    this.entities.set(e, new Map());
    for (const loop of this.loops) loop.born.add(e);
  }

  /** Emplaces or replaces. */
  put(e, C, values) {
    const isNew = !this.has(e, C);
    this.entities.get(e).set(C, { ...DEFAULTS.get(C), ...values });
    for (const { kind, component, seen } of this.readers) {
      if (component === C && (isNew || kind === 'changed')) seen.delete(e);
    }
    if (isNew && C === Held && !this.has(e, Tag)) this.put(e, Tag);
    this.recheck(e);
  }

  patch(e, C, values) {
    this.put(e, C, { ...this.get(e, C), ...values });
  }

  remove(e, C) {
    this.entities.get(e).delete(C);
    this.recheck(e);
  }

  /** Who dies with `roots`, and who loses `Likes` by it. */
  fallout(roots) {
    const doomed = new Set(roots);
    const children = this.list((held) => held.has(ChildOf));
    for (let size = 0; size !== doomed.size; ) {
      size = doomed.size;
      for (const child of children) if (doomed.has(this.get(child, ChildOf).target)) doomed.add(child);
    }
    const bereft = this.list((held) => doomed.has(held.get(Likes)?.target)).filter((e) => !doomed.has(e));
    return { doomed, bereft };
  }

  destroy({ doomed, bereft }) {
    for (const e of bereft) this.remove(e, Likes);
    for (const e of doomed) {
      this.entities.delete(e);
      this.recheck(e);
    }
  }

  recheck(e) {
    const held = this.entities.get(e);
    for (const loop of this.loops) if (!held || !loop.matches(held)) loop.steady.delete(e);
  }
}
