import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import WebSocket from 'ws';
import { temporaryFolder } from '../support/package.ts';

/** With no names to look up and no probes, the browser reaches only the tests' servers on 127.0.0.1. */
const PREFERENCES = {
  'network.dns.disabled': true,
  'network.captive-portal-service.enabled': false,
  'network.connectivity-service.enabled': false,
  'datareporting.policy.dataSubmissionEnabled': false,
};

export interface Firefox {
  /** Loads `url`, and gives the value of `expression` there, awaited and passed through JSON. */
  evaluate(url: string, expression: string): Promise<unknown>;
  close(): Promise<void>;
}

/** Drives a stock Firefox by WebDriver BiDi. Playwright needs commands that the ESR lacks. */
export async function launchFirefox(path: string): Promise<Firefox> {
  const profile = temporaryFolder();
  const lines = Object.entries(PREFERENCES).map(([name, value]) => `user_pref("${name}", ${value});\n`);
  writeFileSync(join(profile, 'user.js'), lines.join(''));
  const child = spawn(path, ['--headless', '--no-remote', '--profile', profile, '--remote-debugging-port', '0'], {
    env: { ...process.env, HOME: profile },
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  const kill = () => child.kill();
  process.once('exit', kill);
  let log = '';
  const exited = once(child, 'exit');
  const crashed = exited.then(() => Promise.reject(new Error(`Firefox exited: ${log}`)));
  const listening = new Promise((resolve) =>
    child.stderr.on('data', (text) => {
      log += text;
      const [, address] = /listening on (ws:\S+)\s/.exec(log) ?? [];
      if (address) resolve(address);
    }),
  );
  const socket = new WebSocket(`${await Promise.race([listening, crashed])}/session`);
  await once(socket, 'open');

  const waiting = [];
  socket.on('message', (data) => {
    const message = JSON.parse(String(data));
    waiting[message.id]?.(message);
  });
  async function send(method, params) {
    const answer = new Promise((resolve) =>
      socket.send(JSON.stringify({ id: waiting.push(resolve) - 1, method, params })),
    );
    const { error, message, result } = await Promise.race([answer, crashed]);
    if (error) throw new Error(`${method}: ${error}: ${message}`);
    return result;
  }

  await send('session.new', { capabilities: {} });
  const { context } = await send('browsingContext.create', { type: 'tab' });
  return {
    async evaluate(url, expression) {
      await send('browsingContext.navigate', { context, url, wait: 'complete' });
      const { result, exceptionDetails } = await send('script.evaluate', {
        target: { context },
        expression: `Promise.resolve(${expression}).then(JSON.stringify)`,
        awaitPromise: true,
      });
      if (exceptionDetails) throw new Error(exceptionDetails.text);
      return JSON.parse(result.value);
    },
    async close() {
      process.off('exit', kill);
      socket.terminate();
      kill();
      await exited;
    },
  };
}
