// What the workers load: each program's systems in 'f32'.

import { systems as bullets } from './bullets.js';
import { systems as chase } from './chase.js';
import { systems as flock } from './flock.js';
import { systems as nbody } from './nbody.js';
import { systems as steer } from './steer.js';
import { systems as tree } from './tree.js';

const all = [steer, chase, bullets, nbody, flock, tree].flatMap((systems) => systems({ precision: 'f32' }));

// The programs share Move, and a name must be exported once.
export const systems = [...new Map(all.map((system) => [system.name, system])).values()];
