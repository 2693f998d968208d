import { type ReactNode, useMemo } from 'react';
import type { Pool } from 'silva-ecs/parallel';
import { useComponent, useRegistry, useSingleton, useView } from 'silva-ecs/react';
import { Health, Player, Progress, Score } from '../game/components.js';
import { gemsToLeave, HORDE_SIZE, PLAYER_HEALTH } from '../game/settings.js';
import { formatCount, formatTime } from './format.js';

function Bar({ kind, label, share }: { kind: string; label: string; share: number }): ReactNode {
  return (
    <label className={`bar ${kind}`}>
      {label}
      <progress value={share} />
    </label>
  );
}

function Vitals(): ReactNode {
  const [player] = useView(Player);
  const { points = 0, flash = 0 } = useComponent(player, Health) ?? {};
  const { novaCharge = 0 } = useComponent(player, Player) ?? {};
  const { level, gems } = useSingleton(Progress);
  return (
    <>
      <div className="wound" style={{ opacity: flash }} />
      <div className="panel vitals">
        <Bar kind="health" label="Hull" share={points / PLAYER_HEALTH} />
        <Bar kind="nova" label={novaCharge < 1 ? 'Nova' : 'Space!'} share={novaCharge} />
        <Bar kind="gems" label={`Level ${level}`} share={gems / gemsToLeave(level)} />
      </div>
    </>
  );
}

function Figure({ name, value }: { name: string; value: string }): ReactNode {
  return (
    <label className="figure">
      {name}
      <output name={name}>{value}</output>
    </label>
  );
}

export function Hud(): ReactNode {
  const { points, kills } = useSingleton(Score);
  const { seconds } = useSingleton(Progress);
  return (
    <>
      <Vitals />
      <div className="panel figures">
        <Figure name="Time" value={formatTime(seconds)} />
        <Figure name="Kills" value={formatCount(kills)} />
        <Figure name="Score" value={formatCount(points)} />
      </div>
    </>
  );
}

export function Engine({ pool }: { pool: Pool }): ReactNode {
  const registry = useRegistry();
  const systems = useMemo(() => registry.explain(), [registry]);
  const compiled = systems.filter(({ backend }) => backend === 'simd');
  return (
    <footer className="panel">
      {formatCount(HORDE_SIZE)} enemies · {compiled.length} of {systems.length} systems compiled ·{' '}
      {pool.size > 0 ? `${pool.size + 1} threads` : `one thread, because ${pool.reason}`}
    </footer>
  );
}
