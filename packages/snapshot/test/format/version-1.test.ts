import { NULL_ENTITY, Registry } from 'silva-ecs';
import { applyDiff, checksum, diff, fromJSON, restore, snapshot, toJSON } from 'silva-ecs/snapshot';
import { describe, expect, it } from 'vitest';
import { ALL, codecs, contentsOf, fixture, hex, moveOn, reseal, Unit } from '../support.ts';

// People hold files like these, and peers compare these checksums. If a test here fails, fix the code: the fixtures and
// the figures are never made anew.
const CHECKSUM = '1e4e9ad7e3ba9467';
const PATCHED_CHECKSUM = 'd3705f6d4bbfa911';

function restored(bytes) {
  const registry = new Registry();
  restore(registry, bytes, ALL, { codecs });
  return registry;
}

describe('files of version 1', () => {
  it('a snapshot opens with its values, its clock and its future ids', () => {
    const registry = restored(fixture('v1.snapshot'));
    expect(toJSON(registry, { codecs })).toEqual(JSON.parse(fixture('v1.scene.json').toString()));
    expect(checksum(registry, { codecs })).toBe(CHECKSUM);
    expect([registry.frame, registry.tick]).toEqual([3, 3]);
    expect(registry.fixedAlpha).toBeCloseTo(0.8);
    expect(registry.createMany(3)).toEqual([2 ** 24 + 3, 2 ** 24 + 5, 7]);
  });

  it('a snapshot is sealed as the specification says', () => {
    const bytes = fixture('v1.snapshot');
    expect(hex(reseal(Buffer.from(bytes).fill(0, 12, 32)))).toBe(hex(bytes));
  });

  it('a snapshot serves as the base of a new patch, and as its result', () => {
    const [old, now] = [fixture('v1.snapshot'), snapshot(moveOn(restored(fixture('v1.snapshot'))), { codecs })];
    expect(hex(applyDiff(old, diff(old, now)))).toBe(hex(now));
    expect(hex(applyDiff(now, diff(now, old)))).toBe(hex(old));
    expect(checksum(restored(now), { codecs })).toBe(PATCHED_CHECKSUM);
  });

  it('a patch between two snapshots is still written byte for byte', () => {
    const [old, patch] = [fixture('v1.snapshot'), fixture('v1.patch')];
    expect(hex(diff(old, applyDiff(old, patch)))).toBe(hex(patch));
  });

  it('a partial snapshot opens', () => {
    expect(contentsOf(restored(fixture('v1-part.snapshot')))).toEqual([
      [2, { Position: [Infinity, -0] }],
      [4, { Likes: [NULL_ENTITY] }],
    ]);
  });

  it('a patch applies', () => {
    const registry = restored(applyDiff(fixture('v1.snapshot'), fixture('v1.patch')));
    expect([registry.get(0, Unit).name, ...registry.get(0, Unit).path]).toEqual(['Zoë', 1, 20, 3]);
    expect(checksum(registry, { codecs })).toBe(PATCHED_CHECKSUM);
  });

  it('a scene opens', () => {
    const registry = new Registry();
    fromJSON(registry, fixture('v1.scene.json'), ALL, { codecs });
    expect(checksum(registry, { codecs })).toBe(CHECKSUM);
  });
});
