import { describe, expect, it } from 'vitest';
import { Palette } from '../../src/output/palette.js';

const systems = (times) => Object.entries(times).map(([name, ms]) => ({ name, ms }));

describe('a palette', () => {
  it('repeats no colour', () => {
    const many = Array.from({ length: 300 }, (_, n) => ({ name: `S${n}`, ms: n }));
    const colourOf = new Palette().assign(many);
    expect(new Set(many.map(({ name }) => colourOf(name))).size).toBe(300);
  });

  it('keeps a colour while its system stays, and hands it on when the system leaves', () => {
    const palette = new Palette();
    const before = palette.assign(systems({ A: 3, B: 2, C: 1 }));
    const after = palette.assign(systems({ A: 1, C: 5, D: 9 }));
    expect(['A', 'C', 'D'].map(after)).toEqual(['A', 'C', 'B'].map(before));
  });
});
