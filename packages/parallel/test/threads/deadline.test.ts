import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { describe, expect, it, onTestFinished } from 'vitest';
import { WebSocket } from 'ws';
import { fixture, pause } from '../support.ts';

/** Twice the program's `timeoutMs`. */
const PAUSE_MS = 1200;
const INSPECT = '--inspect=127.0.0.1:0';

function start(flags: string[], method: string, mode: string) {
  const child = spawn(process.execPath, [...flags, fileURLToPath(fixture('host-linger.js')), method, mode]);
  onTestFinished(() => void child.kill('SIGKILL'));
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  return { child, nextLine: async () => (await lines.next()).value };
}

/** Attaches to the process's worker as a debugger does. */
async function debugWorker(url: string) {
  const socket = new WebSocket(url);
  onTestFinished(() => socket.terminate());
  const hear = (words: string): Promise<string> =>
    new Promise((resolve) => socket.on('message', (data) => `${data}`.includes(words) && resolve(`${data}`)));
  const send = (method: string, params: object) => socket.send(JSON.stringify({ id: 1, method, params }));
  await once(socket, 'open');
  send('NodeWorker.enable', { waitForDebuggerOnStart: false });
  const { sessionId } = JSON.parse(await hear('attachedToWorker')).params;
  const tell = (method: string) =>
    send('NodeWorker.sendMessageToWorker', { sessionId, message: JSON.stringify({ id: 1, method }) });
  tell('Debugger.enable');
  await hear('debuggerId');
  return { hear, tell };
}

describe.each(['update', 'updateAsync'])('by %s', (method) => {
  it.skipIf(process.platform === 'win32')('keeps the workers of a process that was stopped', async () => {
    const { child, nextLine } = start([], method, 'wait');
    expect(await nextLine()).toBe('lingering');
    await pause(30);
    child.kill('SIGSTOP');
    await pause(PAUSE_MS);
    child.kill('SIGCONT');
    expect(await nextLine()).toBe('whole');
  });

  it('waits for a worker at a breakpoint', async () => {
    const { child, nextLine } = start([INSPECT], method, 'breakpoint');
    const [banner] = await once(createInterface(child.stderr), 'line');
    expect(await nextLine()).toBe('ready');
    const { hear, tell } = await debugWorker(/ws:\S+/.exec(banner)[0]);
    child.stdin.end('go');
    await hear('Debugger.paused');
    await pause(PAUSE_MS);
    tell('Debugger.resume');
    expect(await nextLine()).toBe('whole');
  });

  it.each(['spin', 'exit'])('still loses a worker to a %s under the inspector', async (mode) => {
    expect(await start([INSPECT], method, mode).nextLine()).toBe('WORKER_LOST');
  });
});
