// Replication: a server process sends its world over WebSockets to two client processes, one of which joins late.
import { type ChildProcess, fork } from 'node:child_process';
import { once } from 'node:events';

const children = new Map<string, ChildProcess>();
const nextLine = async (child: ChildProcess): Promise<string> => (await once(child, 'message'))[0];
const print = (label: string, line: string): void => console.log(`  ${label.padEnd(6)} ${line}`);

function start(label: string, file: string, ...args: string[]): Promise<string> {
  const child = fork(new URL(file, import.meta.url), args);
  children.set(
    label,
    child.on('exit', (code) => code === 0 || process.exit(1)),
  );
  return nextLine(child);
}

async function join(label: string, widgets: number): Promise<void> {
  console.log(`${label} joins`);
  print(label, await start(label, './client.js', port, String(widgets)));
}

async function tick(frame: number): Promise<void> {
  console.log(`frame ${frame}`);
  const lines = Array.from(children, async ([label, child]) => [label, await nextLine(child)]);
  children.get('server')?.send('tick');
  for (const [label, line] of await Promise.all(lines)) print(label, line);
}

const port = await start('server', './server.js');
await join('Ada', 2);
await tick(1);
await tick(2);
await join('Bo', 5);
await tick(3);
await tick(4);
for (const child of [...children.values()].reverse()) child.disconnect();
