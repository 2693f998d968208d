import { Registry } from 'silva-ecs';
import { startWorkers } from 'silva-ecs/parallel';
import { simd } from 'silva-ecs/simd';
import { frames, populate, report } from './play.js';

const registry = populate(new Registry({ compiler: process.argv[2] === 'simd' ? simd : undefined }), 10_000);
const pool = await startWorkers(registry, { module: new URL('./systems.js', import.meta.url), workers: 1 });
for (const dt of frames()) await registry.updateAsync(dt);
const placements = registry.explain().map(({ placement }) => placement);
console.log(JSON.stringify({ ...report(registry), placements }));
await pool.stop();
