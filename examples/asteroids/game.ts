import { type Registry, SilvaError } from 'silva-ecs';
import { restore, snapshot } from 'silva-ecs/snapshot';
import { State, StateMachine } from 'silva-ecs/state';
import { Controls, Progress, SAVED, Ship } from './components.js';
import { startGame } from './world.js';

export type Key = 'left' | 'right' | 'thrust' | 'fire' | 'start' | 'pause' | 'save' | 'load' | 'quit';

/** Where the saved game is kept. */
export interface SaveSlot {
  read(): Uint8Array | undefined;
  write(bytes: Uint8Array): void;
}

/** The screens and the input, with no DOM: the page and the headless session both drive this. */
export class Game {
  readonly screens = new StateMachine();
  readonly held = new Set<Key>();
  /** Keys can arrive while the workers have the registry, so they wait here for the next frame. */
  readonly pressed: Key[] = [];

  constructor(
    readonly registry: Registry,
    readonly slot: SaveSlot,
  ) {
    this.screens.push(new Title(this));
  }

  get screen(): Screen {
    return this.screens.current as Screen;
  }

  async frame(dt: number): Promise<void> {
    for (const key of this.pressed.splice(0)) this.screen.press(key);
    this.screens.update(dt);
    if (!this.screens.isIn(Paused)) await this.registry.updateAsync(dt);
  }
}

abstract class Screen extends State {
  abstract readonly heading: string;
  abstract readonly hint: string;
  notice = '';

  constructor(protected readonly game: Game) {
    super();
  }

  abstract press(key: Key): void;

  protected load(): void {
    const { game } = this;
    const bytes = game.slot.read();
    if (!bytes) {
      this.notice = 'There is no saved game.';
      return;
    }
    try {
      restore(game.registry, bytes, SAVED);
    } catch (error) {
      if (!(error instanceof SilvaError)) throw error;
      this.notice = `The saved game cannot be read (${error.code}).`;
      return;
    }
    game.screens.changeState(new Playing(game));
    game.screens.push(new Paused(game));
    game.screen.notice = 'Loaded.';
  }
}

class Title extends Screen {
  readonly heading: string = 'Asteroids';
  readonly hint = 'Enter: play · L: load\n← → turn · ↑ thrust · Space: fire · P: pause';

  press(key: Key): void {
    if (key === 'load') this.load();
    if (key !== 'start') return;
    startGame(this.game.registry);
    this.machine.changeState(new Playing(this.game));
  }
}

class GameOver extends Title {
  override readonly heading = 'Game over';
}

class Playing extends Screen {
  readonly heading = '';
  readonly hint = '';

  press(key: Key): void {
    if (key === 'pause') this.machine.push(new Paused(this.game));
  }

  update(): void {
    const { registry, held } = this.game;
    const controls = registry.singleton(Controls);
    controls.turn = Number(held.has('right')) - Number(held.has('left'));
    controls.thrust = held.has('thrust');
    controls.fire = held.has('fire');
    if (registry.singleton(Progress).lives === 0) this.machine.replace(new GameOver(this.game));
  }
}

class Paused extends Screen {
  readonly heading = 'Paused';
  readonly hint = 'P: resume · S: save · L: load · Q: quit';

  press(key: Key): void {
    if (key === 'pause') this.machine.pop();
    if (key === 'load') this.load();
    if (key === 'save') {
      this.game.slot.write(snapshot(this.game.registry));
      this.notice = 'Saved.';
    }
    if (key === 'quit') {
      this.game.registry.destroyMany(this.game.registry.view(Ship).entities());
      this.machine.changeState(new Title(this.game));
    }
  }
}
