import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { root } from '../scripts/entries.js';
import { run } from './support/package.ts';

const examples = readdirSync(`${root}examples`).filter((name) => existsSync(`${root}examples/${name}/main.ts`));
const runExample = async (name) => {
  const { FORCE_COLOR: _, ...env } = process.env;
  return (await run(process.execPath, [`${root}scripts/example.js`, name], { env })).stdout;
};

describe('examples', () => {
  it.each(examples.filter((name) => name !== 'particles'))('%s prints what its expected.txt has', async (name) => {
    expect(await runExample(name)).toBe(readFileSync(`${root}examples/${name}/expected.txt`, 'utf8'));
  });

  it('particles reports every system three ways, with one checksum', { timeout: 180_000 }, async () => {
    const output = await runExample('particles');
    for (const name of ['Attract', 'Move', 'Bounce', 'Cool']) {
      const rows = [...output.matchAll(new RegExp(`^\\s*${name}\\s.*?\\b(js|simd)\\b`, 'gm'))];
      expect(rows.map(([, backend]) => backend)).toEqual(['js', 'simd', 'simd']);
    }
    expect(output).toContain('All four systems compiled');
    const checksums = output.match(/^checksum \w+$/gm);
    expect(checksums).toHaveLength(3);
    expect(new Set(checksums).size).toBe(1);
  });
});
