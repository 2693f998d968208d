import { type ReactNode, useCallback, useSyncExternalStore } from 'react';
import type { Pool } from 'silva-ecs/parallel';
import { type Game, GameOver, Paused, Title } from '../screens.js';
import { Engine, Hud } from './hud.js';
import { GameOverMenu, PauseMenu, TitleMenu } from './menus.js';

export function App({ game, pool }: { game: Game; pool: Pool }): ReactNode {
  const subscribe = useCallback(
    (listener: () => void) => {
      const connection = game.changed.sink.connect(listener);
      return () => connection.release();
    },
    [game],
  );
  const screen = useSyncExternalStore(subscribe, () => game.screen);
  const notice = useSyncExternalStore(subscribe, () => game.notice);
  return (
    <>
      <Engine pool={pool} />
      {screen instanceof Title ? <TitleMenu game={game} notice={notice} /> : <Hud />}
      {screen instanceof Paused && <PauseMenu game={game} notice={notice} />}
      {screen instanceof GameOver && <GameOverMenu game={game} notice={notice} />}
    </>
  );
}
