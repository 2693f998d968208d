// A scripted session of the game in app.ts, with no browser: it pauses, saves, plays on, loads and plays the same again.
import { startWorkers } from 'silva-ecs/parallel';
import { checksum } from 'silva-ecs/snapshot';
import { Progress, Rock } from './components.js';
import { Game, type Key } from './game.js';
import { createWorld } from './world.js';

const registry = createWorld(1);
const pool = await startWorkers(registry, { workers: 1 });

let saved: Uint8Array | undefined;
const game = new Game(registry, {
  read: () => saved,
  write: (bytes) => {
    saved = bytes;
  },
});

/** Presses `key`, lets the frames pass, reports, and returns the world's checksum. */
async function press(key: Key, frames = 1): Promise<string> {
  game.pressed.push(key);
  for (let frame = 0; frame < frames; frame++) await game.frame(1 / 60);
  const { score, lives } = registry.singleton(Progress);
  const { heading, notice } = game.screen;
  const screen = `${heading || 'Playing'}, ${game.screens.depth} deep`;
  console.log(`${key}: ${screen}; score ${score}, lives ${lives}, rocks ${registry.count(Rock)}. ${notice}`.trim());
  return checksum(registry);
}

console.log(`workers: ${pool.size}`);
for (const { name, backend, placement } of registry.explain()) console.log(`  ${name}: ${backend}, ${placement}`);

game.held.add('fire').add('right');
await press('load');
const beforePause = await press('start', 300);
console.log('nothing moves in a pause:', (await press('pause', 60)) === beforePause);
await press('save');
const firstEnding = await press('pause', 600);
await press('pause');
console.log('loaded what was saved:', (await press('load')) === beforePause);
console.log('the same keys give the same ending:', (await press('pause', 600)) === firstEnding);
await pool.stop();
