import { useState } from 'react';
import { useComponent } from 'silva-ecs/react';
import { Probe } from './components.ts';
import { LIVES } from './settings.ts';

export function Hud({ player }) {
  const [clicks, setClicks] = useState(0);
  return (
    <button type="button" onClick={() => setClicks(clicks + 1)}>
      clicks {clicks}, lives {LIVES}, moved {useComponent(player, Probe).moved}
    </button>
  );
}
