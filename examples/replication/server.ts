import type { AddressInfo } from 'node:net';
import { component, type Entity, f32, Registry, read, system } from 'silva-ecs';
import { diff, snapshot } from 'silva-ecs/snapshot';
import { WebSocketServer } from 'ws';
import { Chases, describeWorld, Name, Position, REPLICATED } from './shared.js';

const Speed = component('Speed', { x: f32 });

const registry = new Registry();
registry.addSystem(system('Run', [Position, read(Speed)], (position, speed) => (position.x += speed.x)));
const animal = (text: string, x: number, speed: number): Entity =>
  registry.spawn().emplace(Name, { text }).emplace(Position, { x }).emplace(Speed, { x: speed }).id;

const fox = animal('fox', 0, 3);
registry.emplace(fox, Chases, { prey: animal('hare', 4, 1) });
registry.createMany(1000, Position); // Trees, which never move and so are sent only once.

function hunt(): void {
  const chases = registry.get(fox, Chases);
  const { x } = registry.get(fox, Position);
  if (x < registry.get(chases.prey, Position).x) return;
  registry.destroy(chases.prey);
  chases.prey = animal('vole', x + 20, 1);
}

// A client's first message is the latest snapshot, and each later one a patch on the one before.
let latest = snapshot(registry, { only: REPLICATED });
const server = new WebSocketServer({ host: '127.0.0.1', port: 0 });
server.on('connection', (socket) => socket.send(latest));
server.on('listening', () => process.send?.(String((server.address() as AddressInfo).port)));

// A real server would tick on a timer. This one ticks when main.ts says so, which makes the output repeatable.
process.on('message', () => {
  registry.update();
  hunt();
  const next = snapshot(registry, { only: REPLICATED });
  const patch = diff(latest, next);
  latest = next;
  for (const socket of server.clients) socket.send(patch);
  process.send?.(`${describeWorld(registry)} (a patch of ${patch.length} bytes for ${next.length})`);
});
process.on('disconnect', () => process.exit());
