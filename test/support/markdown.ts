import { readFileSync } from 'node:fs';

/** The `ts` blocks of a page. A first line such as `// main.ts` names one; the others are numbered. */
export function samplesOf(path) {
  const blocks = [...readFileSync(path, 'utf8').matchAll(/^```ts\n([\s\S]*?)^```/gm)];
  return blocks.map(([, code], n) => ({ name: /^\/\/ ([\w.-]+\.ts)\b/.exec(code)?.[1] ?? `sample-${n + 1}.ts`, code }));
}
