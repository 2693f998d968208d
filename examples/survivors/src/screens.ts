import type { Registry } from 'silva-ecs';
import { Signal } from 'silva-ecs/signal';
import { State, StateMachine } from 'silva-ecs/state';
import { steerAutomatically } from './game/autopilot.js';
import { Controls, Player } from './game/components.js';
import { startRun } from './game/world.js';
import { readDirection } from './keyboard.js';
import { load, SaveError, save } from './saves.js';

/** The stack of screens, and what their buttons do. */
export class Game {
  readonly screens = new StateMachine();
  /** Published when the screen or the notice has changed. */
  readonly changed = new Signal();
  notice = '';

  constructor(readonly registry: Registry) {
    this.quit();
  }

  get screen(): Screen {
    return this.screens.current as Screen;
  }

  announce(notice: string): void {
    this.notice = notice;
    this.changed.publish();
  }

  play(): void {
    startRun(this.registry);
    this.screens.changeState(new Playing(this));
  }

  pause(): void {
    if (this.screens.isIn(Playing)) this.screens.push(new Paused(this));
  }

  quit(): void {
    startRun(this.registry);
    this.screens.changeState(new Title(this));
  }

  save(): void {
    this.attempt('Saved.', () => save(this.registry));
  }

  load(): void {
    this.attempt('Loaded.', () => {
      load(this.registry);
      this.screens.changeState(new Playing(this));
      this.pause();
    });
  }

  private attempt(success: string, action: () => void): void {
    try {
      action();
      this.announce(success);
    } catch (error) {
      if (!(error instanceof SaveError)) throw error;
      this.announce(error.message);
    }
  }
}

abstract class Screen extends State {
  constructor(protected readonly game: Game) {
    super();
  }

  enter(): void {
    this.game.announce('');
  }

  resume(): void {
    this.game.announce('');
  }

  press(_code: string): void {}
}

const isPauseKey = (code: string): boolean => code === 'Escape' || code === 'KeyP';

/** The game plays itself behind the title. */
export class Title extends Screen {
  update(dt: number): void {
    const { registry } = this.game;
    if (registry.count(Player) === 0) startRun(registry);
    steerAutomatically(registry);
    registry.update(dt);
  }
}

export class Playing extends Screen {
  override press(code: string): void {
    if (isPauseKey(code)) this.game.pause();
    if (code === 'Space') this.game.registry.singleton(Controls).nova = true;
  }

  update(dt: number): void {
    const { registry } = this.game;
    Object.assign(registry.singleton(Controls), readDirection());
    registry.update(dt);
    if (registry.count(Player) === 0) this.machine.replace(new GameOver(this.game));
  }
}

/** It does not update the registry, so the world and its clock stand still. */
export class Paused extends Screen {
  override press(code: string): void {
    if (isPauseKey(code)) this.machine.pop();
  }
}

export class GameOver extends Screen {
  update(dt: number): void {
    this.game.registry.update(dt);
  }
}
