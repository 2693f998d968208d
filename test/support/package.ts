import { execFile } from 'node:child_process';
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  renameSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { promisify } from 'node:util';
import { root } from '../../scripts/entries.js';

export const run = promisify(execFile);

/** A folder that is deleted when the test run ends. */
export function temporaryFolder() {
  return mkdtempSync(join(process.env.SILVA_TEST_FOLDER ?? tmpdir(), 'silva-'));
}

/** A copy of what a clone would have, so that building it leaves this tree's `dist` alone. */
export function copyOfProject() {
  const folder = temporaryFolder();
  for (const name of [
    'package.json',
    'package-lock.json',
    'tsconfig.json',
    'README.md',
    'LICENSE',
    'docs',
    'examples',
    'packages',
    'scripts',
  ]) {
    cpSync(join(root, name), join(folder, name), { recursive: true, filter: (path) => !path.endsWith('/test') });
  }
  return folder;
}

async function pack() {
  const folder = copyOfProject();
  symlinkSync(join(root, 'node_modules'), join(folder, 'node_modules'), 'junction');
  const { stdout } = await run('npm', ['pack', '--silent'], { cwd: folder });
  return join(folder, stdout.trim().split('\n').at(-1));
}

/** The tarball that `npm pack` makes. The first test file to ask for it packs it, and the others wait for that one. */
export async function packPackage(): Promise<string> {
  const shared = join(process.env.SILVA_TEST_FOLDER ?? temporaryFolder(), 'packed');
  const outcome = join(shared, 'outcome.json');
  if (mkdirSync(shared, { recursive: true }) !== undefined) {
    const result = await pack().then(
      (tarball) => ({ tarball }),
      (error) => ({ failure: `${error.message}${error.stdout ?? ''}` }),
    );
    writeFileSync(`${outcome}.part`, JSON.stringify(result));
    renameSync(`${outcome}.part`, outcome);
  }
  while (!existsSync(outcome)) await setTimeout(100);
  const { tarball, failure } = JSON.parse(readFileSync(outcome, 'utf8'));
  if (failure) throw new Error(failure);
  return tarball;
}

/** A new, empty project with the package installed from `source`: by default, the packed tarball. */
export async function installPackage(source?: string, ...others: string[]) {
  const folder = temporaryFolder();
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ name: 'consumer', private: true, type: 'module' }));
  const flags = ['--prefer-offline', '--no-audit', '--no-fund'];
  await run('npm', ['install', ...flags, source ?? (await packPackage()), ...others], { cwd: folder });
  return folder;
}
