import { mountOverlay } from 'silva-ecs/profile';
import { StateMachine } from 'silva-ecs/state';
import { Flock, type Settings } from './flock.js';
import { Renderer } from './renderer.js';
import { DEFAULT_BOIDS, populate } from './scene.js';
import { Paused, type Screen, Title } from './states.js';
import { Hawk, HEIGHT, WIDTH } from './systems.js';

/** After a stall, such as a hidden tab, the flock takes one step of this length and not a leap. */
const LONGEST_STEP = 1 / 30;

const byId = <Kind extends HTMLElement>(id: string): Kind => document.getElementById(id) as Kind;
const canvas = byId<HTMLCanvasElement>('sky');
const [boids, workers, simd] = ['boids', 'workers', 'simd'].map((id) => byId<HTMLInputElement>(id));

const machine = new StateMachine();
const isFlying = (): boolean => !machine.isIn(Paused);
let flock = new Flock(true, isFlying);
let overlay = mountOverlay(flock.profiler, byId('overlay'));
let applying = Promise.resolve();

function showFailure(error: Error): void {
  byId('status').textContent = error.message;
  document.body.dataset.screen = 'failed';
}

function readSettings(): Settings {
  byId('boids-value').textContent = boids.valueAsNumber.toLocaleString('en');
  byId('workers-value').textContent = workers.value;
  return { boids: boids.valueAsNumber, workers: workers.valueAsNumber, simd: simd.checked };
}

async function applySettings(): Promise<void> {
  const settings = readSettings();
  flock = await flock.apply(settings);
  overlay.dispose();
  overlay = mountOverlay(flock.profiler, byId('overlay'));
  const { size = 0, reason } = flock.pool ?? {};
  const count = flock.registry.alive.toLocaleString('en');
  byId('count').textContent = count;
  byId('status').textContent =
    size > 0 ? `${count} boids on ${size + 1} threads.` : `${count} boids on one thread, because ${reason}.`;
}

/** Starting workers takes a while, so changes wait their turn. */
function queueSettings(): void {
  applying = applying.then(applySettings).catch(showFailure);
}

function connectControls(): void {
  const advance = (): void => (machine.current as Screen).advance();
  for (const id of ['play', 'pause', 'resume']) byId(id).onclick = advance;
  byId('quit').onclick = () => (machine.current as Paused).quit();
  addEventListener('keydown', (event) => {
    // On a button or the switch, Space already means something.
    const taken = event.target instanceof HTMLButtonElement || event.target === simd;
    if (event.code === 'Space' && !taken && !event.repeat) advance();
  });
  const cores = navigator.hardwareConcurrency ?? 2;
  workers.max = String(Math.max(cores - 1, 3));
  workers.value = String(Math.min(Math.max(cores - 1, 1), 7));
  boids.value = String(DEFAULT_BOIDS);
  byId('controls').oninput = readSettings;
  byId('controls').onchange = queueSettings;
}

function start(): void {
  const renderer = new Renderer(canvas);
  let pointer: { x: number; y: number } | undefined;
  let previous: number | undefined;
  let clock = 0;
  canvas.onpointermove = (event) => (pointer = renderer.locate(event));
  canvas.onpointerleave = () => (pointer = undefined);

  const frame = (now: number): void => {
    const dt = Math.min((now - (previous ?? now)) / 1000, LONGEST_STEP);
    const { registry } = flock;
    previous = now;
    clock += dt;
    const patrol = {
      x: WIDTH * (0.5 + 0.3 * Math.sin(clock * 0.37)),
      y: HEIGHT * (0.5 + 0.28 * Math.sin(clock * 0.61)),
    };
    Object.assign(registry.singleton(Hawk), pointer ?? patrol);
    requestAnimationFrame(frame);
    machine.update(dt);
    registry.update(dt);
    renderer.draw(registry);
  };
  connectControls();
  populate(flock.registry, DEFAULT_BOIDS);
  machine.push(new Title());
  queueSettings();
  requestAnimationFrame(frame);
}

try {
  start();
} catch (error) {
  showFailure(error as Error);
}
