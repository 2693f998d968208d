import assert from 'node:assert/strict';
import { Disabled, NULL_ENTITY } from 'silva-ecs';
import { A, B, COMPONENTS, Held, Tag } from './model.js';
import { QUERIES, sameSet } from './trial.js';

const refused = (action, code) => assert.throws(action, { code });

/** A step on one entity and one component. `call` must refuse where `fault` names an error. */
function single({ fault, call, apply }) {
  return (trial, { a, b, c }) => {
    const { registry, model } = trial;
    const [e, C] = [trial.pick(a), COMPONENTS[b % COMPONENTS.length]];
    const values = trial.values(C, c);
    const code = model.entities.has(e) ? fault?.(model.has(e, C)) : 'ENTITY_DEAD';
    if (code) return refused(() => call(registry, e, C, values), code);
    apply(model, e, C, values);
    return trial.during([e], () => call(registry, e, C, values));
  };
}

const ifAbsent = (present) => !present && 'COMPONENT_MISSING';
const put = (model, e, C, values) => model.put(e, C, values);
const patch = (model, e, C, values) => model.patch(e, C, values);

function destroy(trial, roots, call) {
  const fallout = trial.model.fallout(roots);
  const involved = [...fallout.doomed, ...fallout.bereft];
  if (!involved.every((e) => trial.isFree(e))) return;
  trial.during(involved, call);
  trial.model.destroy(fallout);
}

/** Listeners run before the model could learn the new ids, so they are told by the first one. */
function createMany(trial, parts, call) {
  const { registry, model } = trial;
  const admit = (ids) => {
    for (const e of ids) {
      model.create(e);
      for (const [C, values] of parts) model.put(e, C, values);
    }
    trial.cast.push(...ids.slice(-2));
    return ids;
  };
  const busy = new Set();
  trial.busy.push(busy);
  let known = false;
  const learn = () => {
    if (!known) for (const e of admit(registry.entities().filter((e) => !model.entities.has(e)))) busy.add(e);
    known = true;
  };
  const sinks = trial.listens ? parts.map(([C]) => registry.onConstruct(C).before().connect(learn)) : [];
  const ids = call();
  if (known) sameSet(ids, busy);
  else admit(ids);
  for (const connection of sinks) connection.release();
  trial.busy.pop();
}

/** Checks the promises of a loop around `run`, which calls `visit` for each entity and `act` where it may meddle. */
function loop(run) {
  return (trial, { a, b, c, body }) => {
    const { model, registry, current } = trial;
    const { terms, matches } = QUERIES[a % QUERIES.length];
    const state = { matches, steady: new Set(model.list(matches)), born: new Set() };
    const visited = new Set();
    const waiting = [...body];
    const stride = Math.ceil(state.steady.size / (body.length + 1) / (1 + (c % 3)));
    let due = b % Math.max(stride, 1);
    const visit = (e, x, write) => {
      assert.ok(!visited.has(e), 'visited twice');
      assert.ok(!state.born.has(e), 'visited an entity created during the loop');
      visited.add(e);
      if (!trial.isFree(e)) return false;
      assert.ok(model.entities.has(e) && matches(model.entities.get(e)), 'visited one that does not match');
      assert.equal(x, model.get(e, A)?.x);
      if (x !== undefined) write?.(e);
      return true;
    };
    const act = (e) => {
      trial.current = e;
      for (; waiting.length > 0 && visited.size > due; due += stride) perform(trial, waiting.shift());
    };
    model.loops.push(state);
    run(registry.view(...terms), visit, act, model, c);
    model.loops.pop();
    trial.current = current;
    for (const e of state.steady) assert.ok(visited.has(e) || !trial.isFree(e), 'missed one that matched throughout');
  };
}

function row(e, a, visit, act, model, c) {
  const assign = () => {
    a.x = c;
    model.patch(e, A, { x: c });
  };
  const free = visit(e, a?.x, (e + c) % 7 === 0 ? assign : undefined);
  const before = model.entities.get(e)?.get(A);
  act(e);
  // The reference must still serve after whatever the steps did around it.
  if (free && before && (e + c) % 2 === 0 && model.entities.get(e)?.get(A) === before) assign();
}

export const STEPS = {
  create: (trial) => createMany(trial, [], () => [trial.registry.create()]),
  createMany(trial, { a, b }) {
    const components = [A, B, Tag, Held].filter((_, n) => b & (1 << n));
    const count = a % 40 === 0 ? 4200 : a % 40;
    createMany(
      trial,
      components.map((C) => [C]),
      () => trial.registry.createMany(count, ...components),
    );
  },
  instantiate(trial, { a, b }) {
    const [e, except] = [trial.pick(a), COMPONENTS[b % COMPONENTS.length]];
    const call = () => trial.registry.instantiateMany(b % 4, e, { except: [except] });
    if (!trial.model.entities.has(e)) return refused(call, 'ENTITY_DEAD');
    return createMany(
      trial,
      [...trial.model.entities.get(e)].filter(([C]) => C !== except),
      call,
    );
  },
  copy(trial, { a, b }) {
    const { model, registry } = trial;
    const [source, target] = [trial.pick(a), trial.pick(b)];
    const call = () => registry.copy(source, target);
    if (!model.entities.has(source) || !model.entities.has(target)) return refused(call, 'ENTITY_DEAD');
    for (const [C, values] of [...model.entities.get(source)]) model.put(target, C, values);
    return trial.during([target], call);
  },
  emplace: single({
    fault: (present) => present && 'COMPONENT_EXISTS',
    call: (r, ...args) => r.emplace(...args),
    apply: put,
  }),
  emplaceOrReplace: single({ call: (r, ...args) => r.emplaceOrReplace(...args), apply: put }),
  getOrEmplace: single({
    call: (r, ...args) => r.getOrEmplace(...args),
    apply: (model, e, C, values) => model.has(e, C) || model.put(e, C, values),
  }),
  replace: single({ fault: ifAbsent, call: (r, ...args) => r.replace(...args), apply: put }),
  patch: single({ fault: ifAbsent, call: (r, ...args) => r.patch(...args), apply: patch }),
  patchByFunction: single({
    fault: ifAbsent,
    call: (r, e, C, values) => r.patch(e, C, (value) => Object.assign(value, values)),
    apply: patch,
  }),
  assign: single({ fault: ifAbsent, call: (r, e, C, values) => Object.assign(r.get(e, C), values), apply: patch }),
  remove(trial, { a, b }) {
    const { model, registry } = trial;
    const [e, C] = [trial.pick(a), COMPONENTS[b % COMPONENTS.length]];
    if (!model.entities.has(e)) return refused(() => registry.remove(e, C), 'ENTITY_DEAD');
    assert.equal(
      trial.during([e], () => registry.remove(e, C)),
      model.has(e, C),
    );
    return model.remove(e, C);
  },
  destroy(trial, { a }) {
    const e = trial.pick(a);
    const call = () => trial.registry.destroy(e);
    return trial.model.entities.has(e) ? destroy(trial, [e], call) : refused(call, 'ENTITY_DEAD');
  },
  destroyMany(trial, { a, b }) {
    const all = [...trial.model.entities.keys()];
    const ids = b % 4 === 0 ? all.slice(a % 50, (a % 50) + b * 5) : all.filter((_, n) => n % (3 + (b % 9)) === a % 3);
    destroy(trial, ids, () => trial.registry.destroyMany(ids));
  },
  clear(trial, { a }) {
    const { model, registry } = trial;
    if (trial.busy.length > 0) return;
    const C = COMPONENTS[a % (COMPONENTS.length + 1)];
    if (!C) return destroy(trial, model.entities.keys(), () => registry.clear());
    const holders = model.list((held) => held.has(C));
    trial.during(holders, () => registry.clear(C));
    for (const e of holders) model.remove(e, C);
  },
  pack: ({ registry }) => registry.pack(),
  shrinkToFit: ({ registry }) => registry.shrinkToFit(),
  reserve: ({ registry }, { a, b }) => registry.reserve(a * 40, COMPONENTS[b % COMPONENTS.length]),
  group: ({ registry }, { a, b }) => {
    const group = registry.group(...QUERIES[a % QUERIES.length].terms);
    if (b % 2 === 0) group.sort((x, y) => y - x);
  },
  sort(trial, { a }) {
    const { registry, model } = trial;
    const key = (value) => (value.x * (a + 1)) % 101;
    registry.sort(A, (x, y) => key(x) - key(y));
    if (model.loops.length > 0 || trial.busy.length > 0) return;
    const keys = registry
      .view(A)
      .entities()
      .map((e) => key(model.get(e, A)));
    assert.deepEqual(
      keys,
      keys.toSorted((x, y) => x - y),
    );
  },
  update(trial, { a }) {
    const { registry, model } = trial;
    if (trial.busy.length > 0) return;
    const frames = 1 + (a % 17);
    for (let n = 0; n < frames; n++) registry.update();
    for (const e of model.list((held) => held.has(A) && !held.has(B) && !held.has(Disabled)))
      model.patch(e, A, { x: model.get(e, A).x + frames });
  },
  clone(trial, { a }) {
    if (trial.busy.length > 0 || a % 3 !== 0) return;
    const copy = trial.registry.clone();
    assert.deepEqual(copy.entities(), trial.registry.entities());
    trial.checkAll(copy);
  },
  changes: (trial, { a }) => trial.busy.length > 0 || trial.checkChanges(a),
  observe(trial, { a, b }) {
    if (trial.busy.length > 0) return;
    // Each query is asked at its own moments.
    QUERIES.forEach((_, n) => {
      if (a & (1 << n)) trial.checkObserver(n, b & (1 << n) ? 'entered' : 'exited');
    });
  },
  listen(trial, { body }) {
    if (trial.busy.length > 0) return;
    trial.armed = () => {
      for (const step of body) perform(trial, step);
    };
  },
  each: loop((view, visit, act, model, c) => view.each((a, ...rest) => row(rest.at(-1), a, visit, act, model, c))),
  forOf: loop((view, visit, act, model, c) => {
    for (const [e, a] of view) row(e, a, visit, act, model, c);
  }),
  chunks: loop((view, visit, act, model, c) =>
    view.chunks((a, ...rest) => {
      const { start, end, entities } = rest.at(-1);
      for (let n = start; n < end; n++) {
        visit(entities[n], a?.x[n], (e) => {
          if (n % 5 === 0) a.x[n] = c;
          model.patch(e, A, { x: a.x[n] });
        });
        // Rows that a call further up is working on are handed out too.
        if (a && model.has(entities[n], A)) model.patch(entities[n], A, {});
      }
      act(entities[start]);
    }),
  ),
};

export function perform(trial, step) {
  STEPS[step.kind](trial, step);
  const e = trial.pick(step.a);
  if (e !== NULL_ENTITY) trial.checkEntity(e);
}
