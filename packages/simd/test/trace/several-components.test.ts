import {
  array,
  type Context,
  component,
  type Entity,
  entity,
  enumOf,
  f32,
  i32,
  object,
  type Registry,
  read,
  relation,
  string,
  system,
} from 'silva-ecs';
import { describe, expect, it } from 'vitest';
import { compiled, onBoth } from '../support/pair.js';

const Gun = component('Gun', { shots: i32 });
const Shell = component(
  'Shell',
  { speed: f32, kind: enumOf('a', 'b'), name: string(4), at: array(f32, 2) },
  { speed: 9, kind: 'b', name: 'x' },
);
const Trail = component('Trail', { points: object(() => []) });
const Hot = component('Hot');
const Cold = component('Cold');
const ChildOf = relation('ChildOf', { onTargetDestroyed: 'destroy' });
const Squad = component('Squad', { members: array(entity, 2) });
const uses = () => [Shell, Trail, Hot, Cold, ChildOf];

function populate(registry: Registry): void {
  registry.createMany(43, Gun, Hot, Cold, Squad).forEach((e: Entity, n) => {
    registry.patch(e, Gun, { shots: n % 4 });
  });
}

const CASES: Record<string, (gun: { shots: number }, ctx: Context) => void> = {
  'create with components': (gun, { commands }) => {
    if (gun.shots > 0) commands.patch(commands.create(Shell, Hot, Trail, Hot), Shell, { speed: gun.shots });
    commands.create(Cold);
  },
  'create with a choice of components, in a loop': (gun, { commands }) => {
    for (let n = 0; n < gun.shots; n++)
      commands.create(n > 1 ? Hot : Cold, gun.shots > 2 ? Shell : (undefined as never));
  },
  'stray arguments': (gun, { commands, entity: own }) => {
    commands.create(gun.shots as never, 'x' as never, [1] as never, Hot);
    commands.remove(own, Hot, 3 as never);
  },
  'remove with several components': (gun, { commands, entity: own }) => {
    if (gun.shots > 0) commands.remove(own, Hot, Shell, gun.shots > 1 ? Cold : Trail);
  },
  'a child of a parent that has just died': (gun, { commands, entity: own }) => {
    if (gun.shots > 1) commands.destroy(own);
    commands.emplace(commands.create(Hot), ChildOf, { target: own });
  },
};

describe('a kernel', () => {
  it.each(Object.entries(CASES))('records %s as JavaScript does', (name, run) => {
    const counts = onBoth([system(name, [read(Gun)], run, { uses })], (registry) => {
      populate(registry);
      registry.update();
      return [registry.alive, registry.count(Hot)];
    });
    expect(counts).not.toEqual([43, 43]);
  });

  it('cannot leave a provisional id in an array', () => {
    const registry = compiled(
      system('Recruit', [Squad], (squad, { commands }) => {
        squad.members[1] = commands.create();
      }),
    );
    populate(registry);
    expect(() => registry.update()).toThrow('commands.create()');
    for (const [, { members }] of registry.view(Squad)) expect([...members]).toEqual([-1, -1]);
  });
});
