import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { bundle } from '../../scripts/bundle.js';

export async function setup() {
  const folder = mkdtempSync(join(tmpdir(), 'silva-tests-'));
  process.env.SILVA_TEST_FOLDER = folder;
  await bundle();
  return () => rmSync(folder, { recursive: true, force: true });
}
