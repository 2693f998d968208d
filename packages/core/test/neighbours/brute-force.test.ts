import fc from 'fast-check';
import { describe, it } from 'vitest';
import { checkScene, SPACES, scenes } from '../support/spatial.ts';

describe.each(SPACES)('in $name', (space) => {
  it('nearby finds what brute force finds', () => {
    fc.assert(
      fc.property(scenes, (scene) => void checkScene('nearby', space, scene)),
      { seed: 15, numRuns: 14, endOnFailure: true },
    );
  });

  it('others goes through every match but the visited one', () => {
    fc.assert(
      fc.property(scenes, (scene) => void checkScene('others', space, scene)),
      { seed: 16, numRuns: 2, endOnFailure: true },
    );
  });
});
