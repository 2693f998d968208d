import { component, Registry } from 'silva-ecs';
import { applyDiff, ContinuousLoader } from 'silva-ecs/snapshot';
import { WebSocket } from 'ws';
import { describeWorld, Position, REPLICATED } from './shared.js';

const [port, widgets] = process.argv.slice(2);
const Widget = component('Widget');

// These take the ids that the server uses too.
const registry = new Registry();
registry.createMany(Number(widgets), Widget);

const loader = new ContinuousLoader(registry, REPLICATED);
let latest: Uint8Array | undefined;

new WebSocket(`ws://127.0.0.1:${port}`).on('message', (message: Buffer) => {
  latest = latest === undefined ? message : applyDiff(latest, message);
  loader.load(latest);
  loader.shrink();
  process.send?.(`${describeWorld(registry)} (${registry.count(Position)} replicated, ${registry.count(Widget)} own)`);
});
process.on('disconnect', () => process.exit());
