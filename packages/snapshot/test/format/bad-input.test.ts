import { component, Registry, SilvaError } from 'silva-ecs';
import { applyDiff, ContinuousLoader, diff, fromJSON, restore, snapshot, toJSON } from 'silva-ecs/snapshot';
import { describe, expect, it } from 'vitest';
import {
  ALL,
  ChildOf,
  churn,
  codecs,
  dice,
  expectError,
  expectRefusal,
  hex,
  moveOn,
  Position,
  reseal,
  sampleWorld,
  Unit,
} from '../support.ts';

const save = (registry) => snapshot(registry, { codecs });
const good = save(sampleWorld());
const newer = save(moveOn(sampleWorld()));
const patch = diff(good, newer);
const ROUNDS = Number(process.env.SILVA_FUZZ_ROUNDS ?? 1200);

// Where the counts are, and the ids when no component was left out. See docs/snapshot-format.md.
const [FLAGS, ALIVE, FREE, RETIRED, WORDS, TABLES, NOTE, BACKLOGS, IDS] = [64, 68, 72, 76, 80, 84, 88, 92, 112];

function edited(bytes, edit) {
  const copy = Buffer.from(bytes.slice().buffer);
  edit(copy);
  return reseal(copy);
}

function refused(bytes, message, code = 'SNAPSHOT_CORRUPT') {
  const registry = moveOn(sampleWorld());
  expectRefusal(registry, () => restore(registry, bytes, ALL, { codecs }), code, message);
}

function mutated(bytes, roll) {
  let copy = Buffer.from(bytes);
  for (let edits = 1 + roll(2); edits > 0; edits--) {
    const at = roll(copy.length - 8);
    const word = at & ~3;
    const kind = roll(7);
    if (kind === 0) copy[at] ^= 1 << roll(8);
    else if (kind === 1) copy[at] = roll(256);
    else if (kind === 2) copy[at] += roll(2) ? 1 : -1;
    else if (kind === 3) copy.writeUInt32LE([0, 1, 2 ** 24, 2 ** 31, 2 ** 32 - 1, roll(64)][roll(6)], word);
    else if (kind === 4) copy.copy(copy, roll(copy.length) & ~3, word, word + 8);
    else if (kind === 5) copy.writeDoubleLE([NaN, -1, 0.5, 2 ** 53, roll(9)][roll(5)], at & ~7);
    else copy = Buffer.concat([copy.subarray(0, at), copy.subarray(roll(2) ? at + 8 : Math.max(0, at - 8))]);
  }
  return copy;
}

/** Each input must be refused with no effect, or leave a registry that is sound. Returns how many went which way. */
function fuzz(makeInput, load) {
  const [roll, registry] = [dice(6), new Registry({ maxBytes: 2 ** 23 })];
  const tally = { loaded: 0, refused: 0 };
  restore(registry, newer, ALL, { codecs });
  const before = hex(save(registry));
  for (let round = 0; round < ROUNDS; round++) {
    try {
      load(registry, makeInput(roll));
    } catch (error) {
      if (!(error instanceof SilvaError)) throw error;
      expect(hex(save(registry))).toBe(before);
      tally.refused++;
      continue;
    }
    tally.loaded++;
    expect(registry.entities().filter((id) => registry.valid(id))).toHaveLength(registry.alive);
    restore(registry, save(churn(registry, roll, 3)), ALL, { codecs });
    restore(registry, newer, ALL, { codecs });
  }
  return tally;
}

describe('a damaged snapshot', () => {
  it('is refused at every length, and with any bit flipped', () => {
    const registry = new Registry();
    for (let at = 0; at < good.length; at++) {
      expectError(() => restore(registry, good.subarray(0, at), ALL), 'SNAPSHOT_CORRUPT');
      const flipped = good.slice();
      flipped[at] ^= 1 << (at % 8);
      expectError(() => restore(registry, flipped, ALL), at >= 8 && at < 12 ? 'FORMAT_TOO_NEW' : 'SNAPSHOT_CORRUPT');
    }
    expect(registry.components()).toEqual([]);
  });

  it('is told from a newer one, and from a scene', () => {
    refused(
      edited(good, (bytes) => bytes.writeUInt32LE(3, 8)),
      /version 3.*Upgrade/,
      'FORMAT_TOO_NEW',
    );
    refused(Buffer.from('{"entities": []}'), /fromJSON/);
  });
});

describe('a snapshot that passes its check and lies', () => {
  it.each([FLAGS, ALIVE, FREE, RETIRED, WORDS, TABLES, NOTE, BACKLOGS])(
    'about the count at byte %i is refused',
    (at) => {
      for (const count of [0xffffffff, 16_000_000])
        refused(
          edited(good, (bytes) => bytes.writeUInt32LE(count, at)),
          /./,
        );
    },
  );

  it.each([
    [2, /slot of the id 2 twice/],
    [2 + 2 ** 24, /twice/],
    [16_000_000, /unaccounted/],
    [0.5, /cannot be an id/],
    [-1, /cannot be an id/],
  ])('with the id %d is refused', (id, message) =>
    refused(
      edited(good, (bytes) => bytes.writeDoubleLE(id, IDS)),
      message,
    ),
  );

  it('about its clock is refused', () =>
    refused(
      edited(good, (bytes) => bytes.writeDoubleLE(NaN, 48)),
      /clock/,
    ));

  /** A snapshot of one entity, whose last 8 bytes are the value of its only field. */
  function single(definition, values) {
    const registry = new Registry();
    registry.spawn().emplace(definition, values);
    return snapshot(registry);
  }

  it('about a value is refused', () => {
    const lie = (definition, values, edit) => edited(single(definition, values), (bytes) => edit(bytes.subarray(-8)));
    refused(
      lie(ChildOf, {}, (last) => last.writeDoubleLE(5)),
      /not alive/,
    );
    refused(
      lie(component('A', { it: Unit.schema.mood }), {}, (last) => last.writeUInt8(3)),
      /A\.it holds 3/,
    );
    refused(
      lie(component('A', { it: Unit.schema.foe }), {}, (last) => last.writeDoubleLE(-2)),
      /A\.it holds -2/,
    );
    refused(
      lie(Unit, { name: 'a' }, (last) => last.writeUInt8(0xff)),
      /Unit\.name.*not UTF-8/,
    );
    refused(
      lie(component('A'), {}, (last) => last.writeUInt32LE(2, 4)),
      /row 1, where there is no entity/,
    );
  });

  it('with __proto__ as a name is refused, and pollutes nothing', () => {
    refused(single(component('__proto__', Position.schema), { x: 1 }), /__proto__/, 'SCHEMA_MISMATCH');
    refused(single(component('Position', { ['__proto__']: Position.schema.x }), {}), /__proto__/, 'SCHEMA_MISMATCH');
    expect({}.x).toBeUndefined();
  });
});

describe('a patch that passes its check and lies', () => {
  it('about the size of its result is refused', () => {
    const lie = edited(patch, (bytes) => bytes.writeUInt32LE(0xfffffff8, 52));
    expectError(() => applyDiff(good, lie), 'PATCH_CORRUPT', /claims a result/);
  });
});

describe('seeded mutations', () => {
  const part = snapshot(sampleWorld(), { codecs, entities: [0, 4] });
  const resealed = (roll) => reseal(mutated(roll(4) ? good : part, roll));
  const expectBothOutcomes = ({ loaded, refused }) => expect(Math.min(loaded, refused)).toBeGreaterThan(ROUNDS / 100);

  it('never harm restore', () => {
    expectBothOutcomes(fuzz(resealed, (registry, bytes) => restore(registry, bytes, ALL, { codecs })));
  });

  it('never harm a loader', () => {
    expectBothOutcomes(
      fuzz(resealed, (registry, bytes) => new ContinuousLoader(registry, ALL, { codecs }).load(bytes)),
    );
  });

  it('never harm fromJSON, as bytes or as values', () => {
    const text = JSON.stringify(toJSON(sampleWorld(), { codecs }));
    const odd = [
      null,
      true,
      -1,
      0.5,
      3,
      1e300,
      '',
      '2v9',
      'NaN',
      '__proto__',
      [],
      [[]],
      {},
      { toString: 1 },
      undefined,
    ];
    const replaced = (roll) => {
      let countdown = roll(90);
      return JSON.parse(text, (_, value) => (countdown-- === 0 ? odd[roll(odd.length)] : value));
    };
    const makeInput = (roll) => (roll(2) ? mutated(Buffer.from(text), roll) : replaced(roll));
    expectBothOutcomes(fuzz(makeInput, (registry, scene) => fromJSON(registry, scene, ALL, { codecs })));
  });

  it('never make applyDiff give anything but the newer snapshot', () => {
    const roll = dice(6);
    const codes = new Set();
    for (let round = 0; round < ROUNDS * 2; round++) {
      const input = mutated(patch, roll);
      try {
        expect(hex(applyDiff(good, round % 4 ? reseal(input) : input))).toBe(hex(newer));
      } catch (error) {
        if (!(error instanceof SilvaError)) throw error;
        codes.add(error.code);
      }
    }
    expect([...codes].sort()).toEqual(['FORMAT_TOO_NEW', 'PATCH_CORRUPT', 'PATCH_MISMATCH']);
  });

  it('never make diff give a patch that fails', () => {
    const roll = dice(6);
    let accepted = 0;
    for (let round = 0; round < ROUNDS; round++) {
      const [from, to] = roll(2) ? [resealed(roll), newer] : [newer, resealed(roll)];
      let made: Uint8Array;
      try {
        made = diff(from, to);
      } catch (error) {
        if (error instanceof SilvaError) continue;
        throw error;
      }
      expect(hex(applyDiff(from, made))).toBe(hex(to));
      accepted++;
    }
    expect(accepted).toBeGreaterThan(ROUNDS / 100);
  });
});
