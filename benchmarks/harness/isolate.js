import { fork } from 'node:child_process';

export class TimedOut extends Error {
  constructor(seconds) {
    super(`no result after ${seconds} s`);
  }
}

/**
 * Runs [suite, case, contender] or [suite, reading] in a new process, so that none inherits another's type feedback or
 * garbage. With `baseline`, the process uses the build in that folder.
 */
export function isolate(args, { node = process.execPath, check, noCodeGeneration, seconds, baseline } = {}) {
  return new Promise((resolve, reject) => {
    const execArgv = ['--expose-gc', '--max-old-space-size=8192'];
    if (noCodeGeneration) execArgv.push('--disallow-code-generation-from-strings');
    if (baseline) execArgv.push('--import', new URL('./baseline.js', import.meta.url).href);
    const child = fork(new URL('./child.js', import.meta.url), [check ? 'check' : 'time', ...args], {
      execPath: node,
      execArgv,
      // Some peers load a slower build without it.
      env: { ...process.env, NODE_ENV: 'production', SILVA_BASELINE: baseline },
      // JSON would turn a checksum of NaN into null.
      serialization: 'advanced',
    });
    let result;
    let failure;
    const giveUp = () => {
      failure = new TimedOut(seconds);
      child.kill('SIGKILL');
    };
    const timer = seconds && setTimeout(giveUp, seconds * 1000);
    child.on('message', (message) => {
      result = message;
    });
    child.on('error', (error) => {
      failure = error;
    });
    child.on('close', (code, signal) => {
      clearTimeout(timer);
      if (result) resolve(result);
      else reject(failure ?? new Error(`${args.join(' ')} exited with ${signal ?? code}`));
    });
  });
}
