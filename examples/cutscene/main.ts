import { component, type Entity, f32, Registry, read, system } from 'silva-ecs';
import {
  DenseMap,
  hashedString,
  Locator,
  Monostate,
  meta,
  Process,
  ProcessScheduler,
  type ResourceHandle,
  type Script,
} from 'silva-ecs/kit';
import { State, StateMachine } from 'silva-ecs/state';
import { type Dialogue, dialogues, Subtitles } from './assets.js';

const Position = component('Position', { x: f32 });
const Velocity = component('Velocity', { x: f32 });
const Move = system('Move', [Position, read(Velocity)], (p, v, { dt }) => {
  p.x += v.x * dt;
});

const settings = new Monostate<{ secondsPerLine: number }>();
const services = new Locator();
const registry = new Registry();
const machine = new StateMachine();
/** Actors by the hash of their name. */
const cast = new DenseMap<number, Entity>();
const actor = (name: string): Entity => cast.at(hashedString(name));

class Loading extends State {
  readonly #processes = new ProcessScheduler();

  enter(): void {
    console.log('Loading');
    const preload = async (id: string): Promise<void> => (await dialogues.load(id)).release();
    // 'gate' is asked for twice, and read once.
    this.#processes.attach(() => Promise.all(['gate', 'farewell', 'gate'].map(preload)), {
      succeeded: () => this.machine.changeState(new Cutscene()),
      failed: (reason) => {
        console.error(reason);
        this.machine.clear();
      },
    });
  }

  update(dt: number): void {
    this.#processes.update(dt);
  }
}

class Walk extends Process {
  constructor(
    readonly name: string,
    readonly goal: number,
  ) {
    super();
  }

  start(): void {
    registry.emplace(actor(this.name), Velocity, { x: 2 });
  }

  update(): void {
    if (registry.get(actor(this.name), Position).x >= this.goal) this.succeed();
  }

  succeeded(): void {
    registry.remove(actor(this.name), Velocity);
    services.get(Subtitles).show(`(${this.name} reaches ${this.goal})`);
  }
}

function* speak(dialogue: ResourceHandle<Dialogue>): Script {
  for (const line of dialogue.value) {
    services.get(Subtitles).show(line);
    yield settings.get('secondsPerLine');
  }
}

/** A stage direction as an editor would save it: all names, and no code. */
function direct(name: string, typeName: string, field: string, value: number): void {
  const definition = registry.components().find((each) => each.name === typeName);
  if (!definition) throw new Error(`There is no component ${typeName}.`);
  meta.resolve(definition).set(registry.get(actor(name), definition), field, value);
  meta.resolve('Subtitles').invoke(services.get(Subtitles), 'show', `(${name}'s ${typeName}.${field} is now ${value})`);
}

class Cutscene extends State {
  readonly #processes = new ProcessScheduler();

  enter(): void {
    console.log(`Cut-scene, with ${dialogues.size} dialogues cached`);
    cast.set(hashedString('Mira'), registry.spawn().emplace(Position).id);
    cast.set(hashedString('Guard'), registry.spawn().emplace(Position, { x: 4 }).id);
    const [gate, farewell] = [dialogues.get('gate'), dialogues.get('farewell')];
    // The handles keep the dialogues alive from here on.
    dialogues.clear();
    this.onExit(() => {
      this.#processes.abortAll();
      gate.release();
      farewell.release();
    });
    this.#processes
      .attach(new Walk('Mira', 3))
      .chain(speak(gate))
      .chain((_, process) => {
        direct('Guard', 'Position', 'x', 9);
        process.succeed();
      })
      .chain(new Walk('Mira', 6))
      .chain(speak(farewell));
  }

  update(dt: number): void {
    services.get(Subtitles).time += dt;
    registry.update(dt);
    if (!this.#processes.update(dt)) this.machine.pop();
  }
}

settings.set('secondsPerLine', 1.5);
services.set(Subtitles, new Subtitles());
meta.register(Subtitles, 'Subtitles').method('show', { params: ['string'] });
registry.addSystem(Move);

machine.push(new Loading());
while (machine.update(0.25)) await new Promise((nextFrame) => setTimeout(nextFrame));
console.log(`The end, with Mira at ${registry.get(actor('Mira'), Position).x}`);
