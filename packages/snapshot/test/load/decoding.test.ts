import { component, Disabled, event, i32, NULL_ENTITY, object, Registry, singleton, system } from 'silva-ecs';
import { applyDiff, ContinuousLoader, diff, fromJSON, restore, snapshot, toJSON } from 'silva-ecs/snapshot';
import { describe, expect, it } from 'vitest';
import { expectError, hex } from '../support.ts';

const Squad = component('Squad', { members: object(), size: i32 });
const Roll = singleton('Roll', { members: object() });
const ALL = [Squad, Roll];

function setUp(decode = (ids, map) => ids.map(map), migrate = {}, definitions = ALL) {
  const counts = { decoded: 0, updated: 0 };
  const members = {
    encode: (ids) => ids,
    decode(ids, map) {
      counts.decoded++;
      return decode(ids, map);
    },
  };
  const codecs = { Squad: { members }, Roll: { members }, Team: { members } };
  const [remote, local] = [new Registry(), new Registry()];
  // Free slots, so that new ids are neither the remote ones nor in order.
  local.destroyMany(local.createMany(4).slice(1, 3));
  local.onUpdate(definitions[0]).connect(() => counts.updated++);
  const loader = new ContinuousLoader(local, definitions, { codecs, migrate });
  const send = (options = {}) => loader.load(snapshot(remote, { codecs, ...options }));
  return { remote, local, loader, send, counts, codecs };
}

describe("a loader's object fields", () => {
  it('are decoded once, until their data changes or the object is replaced or lost locally', () => {
    const { remote, local, loader, send, counts } = setUp();
    const squad = remote.spawn().emplace(Squad, { members: [] });
    remote.singleton(Roll).members = [];
    send();
    send();
    expect(counts).toEqual({ decoded: 2, updated: 0 });
    squad.get(Squad).size++;
    send();
    expect(counts).toEqual({ decoded: 2, updated: 1 });
    squad.get(Squad).members.push(squad.id);
    const spoilers = [() => {}, (e) => local.replace(e, Squad), (e) => local.remove(e, Squad), (e) => local.destroy(e)];
    spoilers.forEach((spoil, n) => {
      spoil(loader.map(squad));
      send();
      send();
      expect([counts.decoded, local.get(loader.map(squad), Squad).members]).toEqual([3 + n, [loader.map(squad)]]);
    });
  });

  it('are decoded once through a migration too', () => {
    const Team = component('Team', { members: object() });
    const { remote, send, counts } = setUp(undefined, { Squad: { to: Team, convert: (old) => old } }, [Team]);
    remote.spawn().emplace(Squad, { members: [0] });
    send();
    send();
    expect(counts).toEqual({ decoded: 1, updated: 0 });
  });

  it('map forward references, and are decoded again when an answer changes', () => {
    const { remote, local, loader, send } = setUp();
    const ids = remote.createMany(5);
    remote.emplace(ids[0], Squad, { members: [...ids, NULL_ENTITY] });
    const expectMapped = (absent) => {
      const { members } = local.get(loader.map(ids[0]), Squad);
      expect(members).toEqual([...ids.map((e) => loader.map(e)), NULL_ENTITY]);
      expect(members.filter((e) => !local.valid(e))).toHaveLength(absent + 1);
    };
    send({ entities: ids.slice(0, 4) });
    expectMapped(1);
    send();
    expectMapped(0);
    remote.destroy(ids[2]);
    remote.create();
    send();
    expectMapped(1);
  });

  it('leave the registry as it was if a codec fails after mapping', () => {
    const { remote, local, send } = setUp((ids, map) => map(ids[0]).no.such);
    remote.spawn().emplace(Squad, { members: [0] });
    const before = hex(snapshot(local));
    expectError(send, 'CODEC_FAILED', /Squad\.members/);
    expect(hex(snapshot(local))).toBe(before);
  });

  it('refuse a codec that takes an id which map has promised', () => {
    const { remote, local, send } = setUp((ids, map) => [map(ids[0]), local.create()]);
    remote.spawn().emplace(Squad, { members: [0] });
    expectError(send, 'CODEC_FAILED', /created or destroyed/);
  });

  it('may keep map for later', () => {
    const { remote, local, loader, send } = setUp((ids, map) => () => map(ids[0]));
    const squad = remote.spawn().emplace(Squad, { members: [1] });
    send();
    const late = remote.create();
    send();
    expect(local.get(loader.map(squad), Squad).members()).toBe(loader.map(late));
  });
});

describe('decode', () => {
  it('keeps ids in restore and fromJSON, and takes the names of a scene', () => {
    const { remote, local, codecs } = setUp();
    const [a, b] = remote.createMany(2);
    remote.emplace(a, Squad, { members: [b, a] });
    restore(local, snapshot(remote, { codecs }), ALL, { codecs });
    expect(local.get(a, Squad).members).toEqual([b, a]);
    restore(local, snapshot(remote, { codecs, entities: [a] }), ALL, { codecs });
    expect(local.get(a, Squad).members).toEqual([NULL_ENTITY, a]);
    const entities = [{ components: { Squad: { members: ['boss', 7] } } }, { id: 'boss' }, { id: 7 }];
    const boss = fromJSON(local, { entities }, ALL, { codecs }).get('boss');
    expect(local.get(0, Squad).members).toEqual([boss, 7]);
  });

  it.each([
    [JSON.stringify, JSON.parse],
    [Array.from, Array.from],
  ])('may be a built-in that would take map for a callback (%#)', (encode, decode) => {
    const codecs = { Squad: { members: { encode, decode } } };
    const registry = new Registry();
    const squad = registry.spawn().emplace(Squad, { members: ['a'] });
    restore(registry, snapshot(registry, { codecs }), ALL, { codecs });
    expect(squad.get(Squad).members).toEqual(['a']);
  });
});

describe.each([
  ['restore', (to, from, definitions) => restore(to, snapshot(from), definitions)],
  ['fromJSON', (to, from, definitions) => fromJSON(to, toJSON(from), definitions)],
  ['a loader', (to, from, definitions) => new ContinuousLoader(to, definitions).load(snapshot(from))],
])('the definitions of %s', (_, load) => {
  const Tag = component('Tag');

  it("may be a module's exports, and need not name Disabled", () => {
    const exports = {
      Tag,
      Hit: event('Hit'),
      Idle: system('Idle', [Tag], () => {}),
      none: null,
      fake: { kind: 'component' },
    };
    const [from, to] = [new Registry(), new Registry()];
    from.createMany(2, Tag);
    load(to, from, exports);
    expect(to.components()).toEqual([Tag]);
    to.clear();
    from.emplace(0, Disabled);
    load(to, from, exports);
    expect([to.count(Tag), to.view(Tag).count()]).toEqual([2, 1]);
  });

  it('are not one definition, a promise, or a list with an event', () => {
    for (const wrong of [Tag, Promise.resolve({ Tag }), [Tag, event('Hit')]]) {
      expectError(() => load(new Registry(), new Registry(), wrong), 'INVALID_ARGUMENT', /definitions/);
    }
  });
});

it('says so when the buffer of a file is detached', () => {
  const good = snapshot(new Registry());
  const { buffer } = good.slice();
  const inputs = [buffer, new Uint8Array(buffer), new DataView(buffer)];
  structuredClone(buffer, { transfer: [buffer] });
  const calls = [
    (gone) => restore(new Registry(), gone, []),
    (gone) => fromJSON(new Registry(), gone, []),
    (gone) => new ContinuousLoader(new Registry(), []).load(gone),
    (gone) => diff(good, gone),
    (gone) => applyDiff(good, gone),
  ];
  for (const call of calls) for (const gone of inputs) expectError(() => call(gone), 'INVALID_ARGUMENT', /detached/);
});

describe("a codec's second parameter", () => {
  function loaded(value, encode, decode) {
    const codecs = { Squad: { members: { encode, decode } } };
    const [remote, local] = [new Registry(), new Registry()];
    const squad = remote.spawn().emplace(Squad, { members: value });
    local.create();
    const loader = new ContinuousLoader(local, ALL, { codecs });
    loader.load(snapshot(remote, { codecs }));
    return local.get(loader.map(squad), Squad).members;
  }
  const same = (value) => value;

  it('is left alone where it has a default, or belongs to a built-in', () => {
    expect(loaded(4, same, (data, scale = 2) => data * scale)).toBe(8);
    expect(loaded('a+', same, RegExp)).toEqual(/a+/);
    expect(loaded([7], JSON.stringify, JSON.parse)).toEqual([7]);
    expect(loaded([7], same, Float32Array.from.bind(Float32Array))).toEqual(Float32Array.of(7));
  });

  it('is the map in a bound function, and through a wrapper', () => {
    const decode = (id, map) => map(id);
    expect(loaded(0, same, decode.bind(null))).toBe(1);
    expect(loaded(0, same, (...args) => decode(...args))).toBe(1);
  });
});
