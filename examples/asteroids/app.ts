import { startWorkers } from 'silva-ecs/parallel';
import { HEIGHT, Progress, WIDTH } from './components.js';
import { draw } from './draw.js';
import { Game, type Key, type SaveSlot } from './game.js';
import { createWorld } from './world.js';

const KEYS: Partial<Record<string, Key>> = {
  ArrowLeft: 'left',
  ArrowRight: 'right',
  ArrowUp: 'thrust',
  ' ': 'fire',
  Enter: 'start',
  Escape: 'pause',
  p: 'pause',
  s: 'save',
  l: 'load',
  q: 'quit',
};

/** localStorage holds text, so each byte is kept as one character. */
const slot: SaveSlot = {
  read() {
    const text = localStorage.getItem('asteroids');
    return text === null ? undefined : Uint8Array.from(text, (character) => character.charCodeAt(0));
  },
  write(bytes) {
    localStorage.setItem('asteroids', Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''));
  },
};

function keyOf({ key, ctrlKey, metaKey, type }: KeyboardEvent): Key | undefined {
  if (type === 'keydown' && (ctrlKey || metaKey)) return undefined;
  return KEYS[key] ?? KEYS[key.toLowerCase()];
}

function show(id: string, text: string): void {
  const element = document.getElementById(id);
  if (element && element.textContent !== text) element.textContent = text;
}

function createPen(): CanvasRenderingContext2D {
  const pen = document.querySelector('canvas')?.getContext('2d');
  if (!pen) throw new Error('The page has no canvas to draw on.');
  pen.canvas.width = WIDTH * devicePixelRatio;
  pen.canvas.height = HEIGHT * devicePixelRatio;
  pen.scale(devicePixelRatio, devicePixelRatio);
  return pen;
}

const pen = createPen();
const registry = createWorld(Date.now() % 2 ** 31);
const pool = await startWorkers(registry, { workers: 1 });
const game = new Game(registry, slot);
const compiled = registry.explain().filter(({ backend }) => backend === 'simd').length;
show('engine', `workers: ${pool.size} · SIMD systems: ${compiled}`);

addEventListener('keydown', (event) => {
  const key = keyOf(event);
  if (!key) return;
  event.preventDefault();
  game.held.add(key);
  if (!event.repeat) game.pressed.push(key);
});
addEventListener('keyup', (event) => {
  const key = keyOf(event);
  if (key) game.held.delete(key);
});
addEventListener('blur', () => game.held.clear());

let previous = await new Promise(requestAnimationFrame);
for (;;) {
  const now = await new Promise(requestAnimationFrame);
  await game.frame((now - previous) / 1000);
  previous = now;

  draw(pen, registry);
  const { score, lives, wave } = registry.singleton(Progress);
  show('score', String(score));
  show('wave', `Wave ${wave}`);
  show('lives', '▲'.repeat(lives));
  for (const part of ['heading', 'hint', 'notice'] as const) show(part, game.screen[part]);
}
