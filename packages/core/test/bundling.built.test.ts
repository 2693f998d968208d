import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { root } from '../../../scripts/entries.js';
import { bundlers } from '../../../test/support/bundlers.ts';
import { temporaryFolder } from '../../../test/support/package.ts';

/** Text that survives minifying, and that only the one part has. */
const MARKS = {
  grid: /needs two or three different number fields/,
  sharing: /the index of /,
  hierarchy: /must visit parents first, but/,
  lists: /spareBytes/,
  persistence: /cannot replace the contents/,
};

let folder = '';
beforeAll(() => {
  folder = temporaryFolder();
  for (const name of ['package.json', 'dist']) {
    cpSync(join(root, name), join(folder, 'node_modules/silva-ecs', name), { recursive: true });
  }
});

describe.each(Object.keys(bundlers))('bundled by %s', (bundler) => {
  // The grid comes with the registry, because `registry.nearby` is a method.
  it.each([
    ['Registry, system', ['grid']],
    ['Registry, system, others', ['grid', 'sharing']],
    ['Registry, system, nearby', ['grid', 'sharing']],
    ['Registry, system, parent', ['grid', 'hierarchy', 'lists']],
  ])('a program that imports %s has only the code for those', async (names, parts) => {
    const entry = join(folder, 'entry.js');
    writeFileSync(entry, `import { ${names} } from 'silva-ecs'; globalThis.kept = [${names}];`);
    const code = await bundlers[bundler](entry);
    expect(Object.keys(MARKS).filter((part) => MARKS[part].test(code))).toEqual(parts);
  });

  it('a program has the code for saving and loading once it imports silva-ecs/snapshot', async () => {
    const entry = join(folder, 'entry.js');
    writeFileSync(entry, `import { restore } from 'silva-ecs/snapshot'; globalThis.kept = restore;`);
    expect(await bundlers[bundler](entry)).toMatch(MARKS.persistence);
  });
});
