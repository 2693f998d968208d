import fc from 'fast-check';
import { component, f32, NULL_ENTITY, Registry } from 'silva-ecs';
import { checksum, fromJSON, snapshot, toJSON } from 'silva-ecs/snapshot';
import { describe, expect, it } from 'vitest';
import {
  ALL,
  ChildOf,
  churn,
  codecs,
  contentsOf,
  dice,
  expectError,
  expectRefusal,
  Position,
  Rules,
  sampleWorld,
  Unit,
} from '../support.ts';

const textOf = (registry, options = {}) => JSON.stringify(toJSON(registry, { codecs, ...options }), null, 2);
function load(scene, definitions = ALL) {
  const registry = new Registry();
  fromJSON(registry, scene, definitions, { codecs });
  return registry;
}
function refused(scene, code, message) {
  const registry = sampleWorld();
  expectRefusal(registry, () => fromJSON(registry, scene, ALL, { codecs }), code, message);
}

describe('toJSON', () => {
  it('writes what a person would', () => {
    const { entities } = toJSON(sampleWorld(), { codecs });
    expect(entities.map(({ id }) => id)).toEqual([0, '1v1', 2, 4, 6]);
    expect(entities[0].components).toMatchObject({
      Player: {},
      Position: { x: 0.1, y: -2.5 },
      Unit: { mood: 'angry', path: [1, -2, 3] },
    });
    expect(entities[1].components.Numbers).toMatchObject({ f32: 'NaN', f64: '-Infinity', u64: '18446744073709551615' });
    expect(entities[2].components.Unit.friends).toEqual([null, null]);
  });

  it('loses nothing of any world', () => {
    const property = fc.property(fc.nat(), fc.nat(40), (seed, steps) => {
      const source = churn(sampleWorld(), dice(seed), steps);
      const registry = load(textOf(source));
      expect(contentsOf(registry)).toEqual(contentsOf(source));
      expect(checksum(registry, { codecs })).toBe(checksum(source, { codecs }));
    });
    fc.assert(property, { seed: 6, numRuns: 30 });
  });

  it('keeps every f32 exactly', () => {
    const source = new Registry();
    const values = [...fc.sample(fc.float(), { seed: 6, numRuns: 2000 }), 3.4028234663852886e38, 1e-45];
    for (const x of values) source.spawn().emplace(Position, { x });
    expect(checksum(load(textOf(source)))).toBe(checksum(source));
  });

  it('writes a part that loads', () => {
    const registry = load(textOf(sampleWorld(), { entities: [4], only: [ChildOf] }));
    expect(contentsOf(registry)).toEqual([[4, { ChildOf: [NULL_ENTITY] }]]);
  });

  it('takes any string as a name', () => {
    const [Odd, source] = [component('__proto__', { ['__proto__']: f32, toString: f32 }), new Registry()];
    source.spawn().emplace(Odd, { ['__proto__']: 2 });
    expect(checksum(load(textOf(source), [Odd]))).toBe(checksum(source));
  });
});

describe('fromJSON', () => {
  it('resolves names, fills in defaults and ids, and leaves the clock', () => {
    const registry = sampleWorld();
    const entities = [
      { comment: 'Refers forwards, and to the dead.', components: { ChildOf: { target: 'boss' }, Unit: { foe: 1 } } },
      { id: 'boss', components: { Position: { y: 2 } } },
      { id: 0 },
    ];
    const named = fromJSON(registry, { entities, singletons: { Rules: { leader: 'boss' } } }, ALL);
    expect([[...named], registry.entities()]).toEqual([[['boss', 3]], [2, 3, 0]]);
    expect([registry.related(3, ChildOf), registry.get(3, Position).y, registry.frame]).toEqual([[2], 2, 3]);
    expect(registry.singleton(Rules)).toMatchObject({ gravity: 9.8, title: '', leader: 3 });
    registry.createMany(5);
    expect(registry.valid(registry.get(2, Unit).foe)).toBe(false);
  });

  const text = textOf(sampleWorld());
  const windows = `\ufeff${text.replaceAll('\n', '\r\n')}`;
  const utf16 = (source) => Buffer.from(source, 'utf16le');
  it.each([
    ['a value', JSON.parse(text)],
    ['text with a BOM and CRLF', windows],
    ['comments and trailing commas', `// a\r${text.replace(/([^[{,\s])\n/g, '$1 /* , " */ , // ] /*\n')}/**/// z`],
    ['UTF-8', new TextEncoder().encode(text).buffer],
    ['UTF-8 with a BOM', Buffer.from(windows)],
    ['UTF-16LE', utf16(windows)],
    ['UTF-16BE', utf16(windows).swap16()],
    ['UTF-16LE without a BOM', utf16(text)],
    ['UTF-16BE without a BOM', utf16(text).swap16()],
  ])('reads %s', (_, scene) => expect(contentsOf(load(scene))).toEqual(contentsOf(sampleWorld())));

  it.each([
    [Buffer.from('{\n"comment": "Zoë"}', 'latin1'), /line 2, column 15: this is not UTF-8/],
    [utf16(windows).toString(), /UTF-16 that was read as UTF-8/],
    [snapshot(new Registry()), /Use restore/],
    ['', /line 1, column 1: expected a value, but the text ends/],
    ['{"entities": [\r\n  {},\r\n,]}', /line 3, column 1: expected a value/],
    ['{"entities": [{} {}]}', /column 18: expected a comma or \]/],
    ['{\n/* a note\n}', /line 2, column 1: this comment never ends/],
    ['/* a\nb */ {"entities": [,]}', /line 2, column 20: expected a value/],
    ['{"entities": [{},}}', /column 18: expected a value/],
    ['{"entities": [], "version": "1"}', /drop the quotes/],
    ['{"entities": [{"id": "16777215v0"}]}', /an index is at most 16777214/],
    ['{"entities": [{"id": 1e999}]}', /too large/],
    ["{'entities': []}", /straight double quotes/],
    ['{"comment": "C:\\data"}', /column 16.*backslash/],
    ['{"entities": [],\n "entities": []}', /line 2, column 2: the key "entities" is there twice/],
    ['['.repeat(200_000), /the text ends/],
    ['[]', /expected an object with "entities"/],
    ['{}', /at entities: expected an array/],
    ['{"entites": []}', /at entites: .*nearest is "entities"/],
    ['{"entities": [{"Position": {}}]}', /entities\[0\]\.Position: .*inside "components"/],
    ['{"entities": [{"id": 1}, {"id": "1v2"}]}', /entities\[1\]\.id: "1v2" is taken by entities\[0\]/],
    ['{"entities": [{"id": "a"}, {"id": "a"}]}', /is taken/],
    ['{"entities": [{"id": 1e30}]}', /entities\[0\]\.id: expected a name/],
    ['{"entities": [{"components": {"Player": true}}]}', /components\.Player: expected an object/],
  ])('says where a file is malformed (%#)', (scene, message) => refused(scene, 'SCENE_INVALID', message));

  it.each([
    ['"Postion": {}', 'UNKNOWN_COMPONENT', /entities\[1\]\.components\.Postion: .*nearest is "Position"/],
    ['"__proto__": {"x": 1}', 'UNKNOWN_COMPONENT', /no component "__proto__"/],
    ['"Rules": {}', 'UNKNOWN_COMPONENT', /Move it to "singletons"/],
    ['"Unit": {"Mod": 1}', 'UNKNOWN_FIELD', /components\.Unit\.Mod: .*nearest is "mood"/],
    ['"Unit": {"__proto__": {}}', 'UNKNOWN_FIELD', /no field "__proto__"/],
    ['"Unit": {"mood": "angy"}', 'INVALID_VALUE', /Unit\.mood: .*nearest is "angry"/],
    ['"Unit": {"foe": "bos"}', 'INVALID_VALUE', /Unit\.foe: .*nearest is "boss"/],
    ['"Unit": {"awake": 1}', 'INVALID_VALUE', /Unit\.awake: .*boolean/],
    ['"Unit": {"path": [1, 2]}', 'INVALID_VALUE', /array of 3/],
    ['"Unit": {"path": [1, 2, 40000]}', 'INVALID_VALUE', /path\[2\]: .*-32768 to 32767/],
    ['"Unit": {"name": "far too long a name"}', 'STRING_TOO_LONG', /entities\[1\]\.components\.Unit\.name/],
    ['"Position": {"x": "1,5"}', 'INVALID_VALUE', /Position\.x: expected a number/],
    ['"Position": {"x": null}', 'INVALID_VALUE', /found null/],
    ['"Position": {"x": 1e39}', 'INVALID_VALUE', /that an f32 holds/],
    ['"Position": {"x": -1e999}', 'INVALID_VALUE', /entities\[1\]\.components\.Position\.x: -1e999 is too large/],
    ['"Sprite": {"image": [0, 1e999]}', 'INVALID_VALUE', /Sprite\.image\[1\]: 1e999/],
    ['"Position": {"x": "4"}', 'INVALID_VALUE', /drop the quotes/],
    ['"Unit": {"path": [1, "2", 3]}', 'INVALID_VALUE', /drop the quotes/],
    ['"Unit": {"awake": "true"}', 'INVALID_VALUE', /drop the quotes/],
    ['"Unit": {"foe": "null"}', 'INVALID_VALUE', /drop the quotes/],
    ['"Unit": {"foe": "1v536870912"}', 'INVALID_VALUE', /a version at most 536870911/],
    ['"Unit": {"mood": "agnry"}', 'INVALID_VALUE', /nearest is "angry"/],
    ['"Unit": {"foe": "dragon"}', 'INVALID_VALUE', /the id "dragon"\.$/],
    ['"Position": {"w": 1}', 'UNKNOWN_FIELD', /no field "w"\.$/],
    ['"Inventory": {}', 'UNKNOWN_COMPONENT', /no component "Inventory"\.$/],
    ['"Numbers": {"u8": 1.5}', 'INVALID_VALUE', /whole number/],
    ['"Numbers": {"i64": 9007199254740993}', 'INVALID_VALUE', /in quotes/],
    ['"ChildOf": {"target": 7}', 'INVALID_VALUE', /no entity has the id 7/],
    ['"Sprite": {"image": {"href": "?"}}', 'CODEC_FAILED', /components\.Sprite\.image/],
  ])('names the path of %s', (components, code, message) => {
    refused(`{"entities": [{"id": "boss"}, {"components": {${components}}}]}`, code, message);
  });

  it('leaves alone what looks like a comment or a trailing comma inside a string', () => {
    const registry = load('{"entities": [{"components": {"Unit": {"name": "//,]/**/",},},},],}');
    expect(registry.get(0, Unit).name).toBe('//,]/**/');
  });

  it('refuses a newer version, and what is no scene at all', () => {
    refused({ version: 2, novelty: true }, 'FORMAT_TOO_NEW', /version 2/);
    expectError(() => load(undefined), 'INVALID_ARGUMENT');
  });
});
