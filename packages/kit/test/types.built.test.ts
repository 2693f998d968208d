import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { root } from '../../../scripts/entries.js';
import { samplesOf } from '../../../test/support/markdown.ts';
import { run, temporaryFolder } from '../../../test/support/package.ts';

it("types right programs and the guide's, and refuses wrong ones, through the published declarations", async () => {
  const folder = temporaryFolder();
  const installed = join(folder, 'node_modules/silva-ecs');
  const tsc = async (name, config) => {
    writeFileSync(join(folder, name), JSON.stringify(config));
    const command = [join(root, 'node_modules/typescript/bin/tsc'), '-p', join(folder, name)];
    return (await run(process.execPath, command).catch((error) => error)).stdout;
  };
  const typeRoots = [join(root, 'node_modules/@types')];
  cpSync(join(root, 'package.json'), join(installed, 'package.json'));
  await tsc('emit.json', {
    extends: join(root, 'tsconfig.json'),
    compilerOptions: { emitDeclarationOnly: true, outDir: join(installed, 'dist/types'), typeRoots },
    include: ['core', 'kit', 'state'].map((name) => join(root, `packages/${name}/src/index.ts`)),
  });

  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
  cpSync(new URL('./fixtures/types.ts', import.meta.url), join(folder, 'types.ts'));
  cpSync(join(root, 'examples/cutscene'), folder, { recursive: true });
  for (const { name, code } of samplesOf(join(root, 'docs/kit.md'))) writeFileSync(join(folder, name), code);
  const compilerOptions = { strict: true, noEmit: true, module: 'NodeNext', lib: ['ESNext', 'DOM'], types: [] };
  expect(await tsc('check.json', { compilerOptions, include: ['*.ts'] })).toBe('');
});
