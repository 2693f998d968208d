import { readdirSync, readFileSync } from 'node:fs';
import { root } from '../../scripts/entries.js';

/** The manual's pages, from the project's root. */
export function pages() {
  const guides = readdirSync(`${root}docs`).filter((name) => name.endsWith('.md'));
  return ['README.md', ...guides.map((name) => `docs/${name}`)];
}

/** The `ts` blocks of a page. A first line such as `// main.ts` names one; the others are numbered. */
export function samplesOf(path) {
  const blocks = [...readFileSync(path, 'utf8').matchAll(/^```ts\n([\s\S]*?)^```/gm)];
  return blocks.map(([, code], n) => ({ name: /^\/\/ ([\w.-]+\.ts)\b/.exec(code)?.[1] ?? `sample-${n + 1}.ts`, code }));
}
