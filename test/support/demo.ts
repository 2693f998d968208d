import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { onTestFinished } from 'vitest';
import { root } from '../../scripts/entries.js';

/** Runs `npm run demo` on a free port until the test ends, and returns its address. */
export async function serveDemo(...flags) {
  const server = spawn(process.execPath, [`${root}scripts/demo.js`, '--port', '0', ...flags]);
  onTestFinished(() => void server.kill());
  const [line] = await once(server.stdout, 'data');
  return /http:\/\/127\.0\.0\.1:\d+\//.exec(line)[0];
}
