import { createRoot } from 'react-dom/client';
import { startWorkers } from 'silva-ecs/parallel';
import { RegistryProvider } from 'silva-ecs/react';
import { simd } from 'silva-ecs/simd';
import { createWorld } from './game/world.js';
import { listenToKeyboard } from './keyboard.js';
import { Game } from './screens.js';
import { App } from './ui/app.js';
import { Stage } from './view/stage.js';

const registry = createWorld({ compiler: simd, seed: Date.now() % 2 ** 31 });
const pool = await startWorkers(registry);
const game = new Game(registry);

createRoot(document.getElementById('ui') as HTMLElement).render(
  <RegistryProvider registry={registry}>
    <App game={game} pool={pool} />
  </RegistryProvider>,
);
listenToKeyboard((code) => game.screen.press(code));
addEventListener('blur', () => game.pause());

const stage = new Stage(registry);
document.body.prepend(stage.canvas);

let previous: number | undefined;
requestAnimationFrame(function frame(now) {
  game.screens.update((now - (previous ?? now)) / 1000);
  stage.draw();
  previous = now;
  requestAnimationFrame(frame);
});
