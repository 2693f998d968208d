import type { ReactNode } from 'react';
import { useSingleton } from 'silva-ecs/react';
import { Progress, Score } from '../game/components.js';
import { HORDE_SIZE } from '../game/settings.js';
import type { Game } from '../screens.js';
import { formatCount, formatTime } from './format.js';

interface MenuProps {
  heading: string;
  notice: string;
  /** What each button does, by its label. The first has the focus, so Enter presses it. */
  actions: Record<string, () => void>;
  children?: ReactNode;
}

type ScreenProps = { game: Game; notice: string };

const focusFirstButton = (menu: HTMLElement | null): void => menu?.querySelector('button')?.focus();

/** A player who is still tapping Space for a nova must not press a button by accident. */
const ignoreSpace = (event: { code: string; preventDefault(): void }): void => {
  if (event.code === 'Space') event.preventDefault();
};

function Menu({ heading, notice, actions, children }: MenuProps): ReactNode {
  return (
    <main className="menu" ref={focusFirstButton}>
      <h1>{heading}</h1>
      {children}
      <nav>
        {Object.entries(actions).map(([label, action]) => (
          <button key={label} type="button" onClick={action} onKeyUp={ignoreSpace}>
            {label}
          </button>
        ))}
      </nav>
      <p role="status">{notice}</p>
    </main>
  );
}

export function TitleMenu({ game, notice }: ScreenProps): ReactNode {
  return (
    <Menu heading="Survivors" notice={notice} actions={{ Play: () => game.play(), Load: () => game.load() }}>
      <p>There are {formatCount(HORDE_SIZE)} of them. Your turret aims itself, and gems make it stronger.</p>
      <p className="keys">
        <span>
          <kbd>WASD</kbd> or <kbd>arrows</kbd> move
        </span>
        <span>
          <kbd>Space</kbd> nova
        </span>
        <span>
          <kbd>Esc</kbd> pause
        </span>
      </p>
    </Menu>
  );
}

export function PauseMenu({ game, notice }: ScreenProps): ReactNode {
  const actions = {
    Resume: () => game.screens.pop(),
    Save: () => game.save(),
    Load: () => game.load(),
    Quit: () => game.quit(),
  };
  return <Menu heading="Paused" notice={notice} actions={actions} />;
}

export function GameOverMenu({ game, notice }: ScreenProps): ReactNode {
  const { kills } = useSingleton(Score);
  const { seconds } = useSingleton(Progress);
  const actions = { 'Play again': () => game.play(), Load: () => game.load(), Quit: () => game.quit() };
  return (
    <Menu heading="Overrun" notice={notice} actions={actions}>
      <p>
        You lasted {formatTime(seconds)} and took {formatCount(kills)} of them with you.
      </p>
    </Menu>
  );
}
