import { Registry } from 'silva-ecs';
import { applyDiff, checksum, diff, restore, snapshot } from 'silva-ecs/snapshot';
import { describe, expect, it } from 'vitest';
import { definitions, Health, Score, watchedWorld, withWatchers } from '../fixtures/watchers.js';
import { ALL, codecs, expectRefusal, fixture, hex, reseal, sampleWorld } from '../support.ts';

// People hold files like these. If a test here fails, fix the code: the fixtures are never made anew.
const saved = fixture('v2-watched.snapshot');

function restored(bytes, registry = new Registry()) {
  restore(registry, bytes, [...ALL, ...definitions], { codecs });
  return registry;
}

const valuesOf = (registry) =>
  registry.entities().map((id) => `${registry.get(id, Health).hp} ${registry.get(id, Score).wounds}`);

describe('files of version 2', () => {
  it('a snapshot opens with the checksum that the same world has in version 1', () => {
    const registry = restored(fixture('v2.snapshot'));
    expect(checksum(registry, { codecs })).toBe(checksum(restored(fixture('v1.snapshot')), { codecs }));
    expect([registry.frame, registry.tick]).toEqual([3, 1]);
  });

  it('a snapshot opens with its tick, and with what its fixed systems had yet to see', () => {
    const registry = restored(saved, withWatchers());
    expect([registry.frame, registry.tick, valuesOf(registry)]).toEqual([1, 3, ['5 2', '1 2', '5 2', '20 0']]);
    registry.update(1 / 60);
    expect(valuesOf(registry)).toEqual(['5 2', '1 3', '5 2', '25 1']);
  });

  it('a snapshot is still written byte for byte, also by a registry that lacks the systems', () => {
    expect(hex(snapshot(sampleWorld(), { codecs }))).toBe(hex(fixture('v2.snapshot')));
    for (const registry of [watchedWorld(), restored(saved)]) expect(hex(snapshot(registry))).toBe(hex(saved));
  });

  it('a patch applies', () => {
    const registry = restored(applyDiff(saved, fixture('v2-watched.patch')), withWatchers());
    registry.update(1 / 60);
    expect([registry.tick, valuesOf(registry)]).toEqual([5, ['5 2', '1 3', '5 2', '25 2']]);
  });

  it('a patch from a snapshot of version 1 applies, and says that it is of version 2', () => {
    const [old, now] = [fixture('v1.snapshot'), fixture('v2.snapshot')];
    expect(hex(applyDiff(old, fixture('v1-to-v2.patch')))).toBe(hex(now));
    expect(diff(old, now)[8]).toBe(2);
  });
});

describe('a snapshot of version 2 that passes its check and lies', () => {
  const heading = saved.indexOf('["Bonus"');
  const pairs = Math.ceil((saved.indexOf(']]', saved.indexOf('[]', heading)) + 2) / 8) * 8;

  it.each([
    ['its tick', (bytes) => bytes.writeDoubleLE(-1, heading - 16), /tick is impossible/],
    ["a heading's length", (bytes) => bytes.writeUInt32LE(2 ** 31, heading - 8), /more than it has left/],
    ['a kind of term', (bytes) => bytes.write('adder', bytes.indexOf('added')), /heading is malformed/],
    ['the order of systems', (bytes) => bytes.write('Z', heading + 2), /Tally is out of place/],
    ['a count of pairs', (bytes) => bytes.writeUInt32LE(2 ** 30, pairs), /more than it has left/],
    ['a word of rows', (bytes) => bytes.writeUInt32LE(2 ** 20, pairs + 8), /out of range/],
    ['a row', (bytes) => bytes.writeUInt32LE(1 << 9, pairs + 12), /row 9, where there is no entity/],
  ])('about %s is refused', (_, edit, message) => {
    const [registry, bytes] = [watchedWorld(), Buffer.from(new Uint8Array(saved).buffer)];
    edit(bytes);
    expectRefusal(registry, () => restored(reseal(bytes), registry), 'SNAPSHOT_CORRUPT', message);
  });
});
