import { fork } from 'node:child_process';

/** Runs one contender or reading in a new process, so that none inherits another's type feedback or garbage. */
export function isolate(args, execPath = process.execPath) {
  return new Promise((resolve, reject) => {
    const execArgv = ['--expose-gc', '--max-old-space-size=8192'];
    const child = fork(new URL('./child.js', import.meta.url), args, { execPath, execArgv });
    let result;
    child.on('message', (message) => {
      result = message;
    });
    child.on('error', reject);
    child.on('close', (code) =>
      result ? resolve(result) : reject(new Error(`${args.join(' ')} exited with ${code}`)),
    );
  });
}
