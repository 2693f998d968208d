import { isolate } from '../harness/isolate.js';
import { awkwardScenes } from './awkward.js';
import { byHand, loops } from './by-hand.js';
import { floorCases } from './floor.js';
import { FUSED_ENTITIES, fourSystems } from './fusion.js';
import { reachingScenes } from './reaching.js';
import { scenes } from './scenes.js';
import { compileTime, world } from './world.js';

const ENTITIES = 100_000;
const COMPILES = 9;
const [PLAIN, DEFAULT, SINGLE] = ['silva js', 'silva simd', 'silva simd f32'];
const BY_HAND = 'hand-written loop';

const sceneCase = ([name, scene]) => ({
  name,
  items: ENTITIES,
  tolerance: 1e-6,
  contenders: {
    [PLAIN]: async () => world(scene, ENTITIES),
    [DEFAULT]: async () => world(scene, ENTITIES, 'f64'),
    [SINGLE]: async () => world(scene, ENTITIES, 'f32'),
  },
  claims: [DEFAULT, SINGLE].map((ours) => ({ ours, versus: PLAIN, target: 1 })),
});

/** The checksums differ only by the order in which they are added up, except under 'f32'. */
function reachingCase([name, scene]) {
  const { contenders, claims, ...rest } = sceneCase([name, scene]);
  contenders[SINGLE].tolerance = 1e-4;
  if (name in loops) {
    contenders[BY_HAND] = async () => byHand(name, scene, ENTITIES);
    claims.push({ ours: DEFAULT, versus: BY_HAND, target: 1.5 });
  }
  return { ...rest, tolerance: 1e-12, contenders, claims };
}

function awkwardCase([name, { entities = ENTITIES, ...scene }]) {
  const subject = { ...scene, mayStayInJavaScript: true };
  return {
    name: `awkward_${name}`,
    items: entities,
    contenders: {
      [PLAIN]: async () => world(subject, entities),
      [DEFAULT]: async () => world(subject, entities, 'f64'),
    },
    claims: [{ ours: DEFAULT, versus: PLAIN, target: 1 }],
  };
}

const sceneCases = Object.entries(scenes).map(sceneCase);

const fusionCases = ['f64', 'f32'].map((precision) => ({
  name: `four_systems_${precision}`,
  items: FUSED_ENTITIES,
  contenders: {
    'silva apart': async () => fourSystems({ fused: false, precision }),
    'silva fused': async () => fourSystems({ fused: true, precision }),
  },
  claims: [{ ours: 'silva fused', versus: 'silva apart', target: 1.5 }],
}));

export const cases = [
  ...sceneCases,
  ...Object.entries(reachingScenes).map(reachingCase),
  ...Object.entries(awkwardScenes).map(awkwardCase),
  ...floorCases,
  ...fusionCases,
];

async function geometricMeans() {
  const means = { [DEFAULT]: 1, [SINGLE]: 1 };
  for (const { name } of sceneCases) {
    const timeOf = async (contender) => (await isolate(['simd', name, contender])).p50;
    const plain = await timeOf(PLAIN);
    for (const ours of [DEFAULT, SINGLE]) means[ours] *= (plain / (await timeOf(ours))) ** (1 / sceneCases.length);
  }
  return {
    'times JavaScript, by default (target 1.6)': means[DEFAULT],
    "times JavaScript, under 'f32' (target 4)": means[SINGLE],
  };
}

async function compileTimes() {
  const rounds = Array.from({ length: COMPILES }, (_, round) =>
    Object.values(scenes).map((scene) => compileTime(scene, round % 2 ? 'f32' : 'f64')),
  );
  const all = rounds.flat().sort((a, b) => a - b);
  return {
    'ms a system, median': { value: all[all.length >> 1], atMost: 5 },
    'ms a system, mean while the compiler is cold': rounds[0].reduce((sum, ms) => sum + ms) / rounds[0].length,
    'ms a system, worst': all.at(-1),
  };
}

export const readings = [
  { name: 'geometric_mean', take: geometricMeans },
  { name: 'compile_time', take: compileTimes },
];
