import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { transformSync } from 'esbuild';
import { beforeAll, describe, expect, it } from 'vitest';
import { root } from '../scripts/entries.js';
import { samplesOf } from './support/markdown.ts';
import { run } from './support/package.ts';

describe.each([
  ['tutorial', 6],
  ['other-entities', 5],
])('docs/%s.md', (title, count) => {
  const page = `${root}docs/${title}.md`;
  // Inside the project, where the package's own name resolves.
  const cwd = `${root}.cache/${title}`;
  const programs = [
    ...readFileSync(page, 'utf8').matchAll(/^\/\/ (\w+)\.ts\n(?:(?!```).*\n)*```\n\n```text\n([^`]*)```/gm),
  ];

  beforeAll(() => {
    mkdirSync(cwd, { recursive: true });
    for (const { name, code } of samplesOf(page)) {
      writeFileSync(`${cwd}/${name.replace(/ts$/, 'js')}`, transformSync(code, { loader: 'ts' }).code);
    }
  });

  it(`has ${count} programs with their output`, () => {
    expect(programs).toHaveLength(count);
  });

  it.each(programs.map(([, name, output]) => [name, output]))('%s prints what the page shows', async (name, output) => {
    const { FORCE_COLOR: _, ...env } = process.env;
    expect((await run(process.execPath, ['--import', 'silva-ecs/register', `${name}.js`], { cwd, env })).stdout).toBe(
      output,
    );
  });
});
