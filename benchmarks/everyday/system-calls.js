// What a JavaScript system does besides arithmetic: commands, events, and fields that are not one number.

import { array, component, entity, event, f32, i32, object, Registry, read, relation, string, system } from 'silva-ecs';
import { ACTORS, LABELS, nameOf, PARENTS } from './system-work.js';

const Actor = component('Actor', { n: i32 });
const sum = (list, measure) => list.reduce((total, each) => total + measure(each), 0);

/** Runs one system over the actors. `equip` prepares each, and `weigh` gives its share of the checksum. */
function scene(terms, run, { equip, weigh }, registry = new Registry()) {
  const actors = Array.from({ length: ACTORS }, (_, n) => {
    const actor = registry.spawn().emplace(Actor, { n });
    equip?.(actor, n);
    return actor;
  });
  registry.addSystem(system('Act', [read(Actor), ...terms], run));
  return { step: () => registry.update(), checksum: () => sum(actors, weigh) };
}

export function event_heard() {
  const Hit = event('Hit', { target: entity, damage: f32 });
  const registry = new Registry();
  const heard = new Float64Array(1);
  registry.events.sink(Hit).connect(({ damage }) => {
    heard[0] += damage;
  });
  const run = (actor, ctx) => ctx.emit(Hit, { target: ctx.entity, damage: actor.n * 0.5 });
  return { ...scene([], run, {}, registry), checksum: () => heard[0] };
}

export function command_numbers() {
  const Push = component('Push', { x: f32, y: f32 });
  const run = (actor, ctx) => ctx.commands.emplaceOrReplace(ctx.entity, Push, { x: actor.n * 0.5, y: ctx.frame });
  return scene([], run, { weigh: (actor) => actor.get(Push).x + actor.get(Push).y });
}

export function command_string() {
  const Label = component('Label', { text: string(16), size: f32 });
  const run = (actor, ctx) =>
    ctx.commands.emplaceOrReplace(ctx.entity, Label, { text: LABELS[(actor.n + ctx.frame) & 3], size: actor.n });
  return scene([], run, { weigh: (actor) => actor.get(Label).text.length * actor.get(Label).size });
}

export function command_array() {
  const Tint = component('Tint', { rgba: array(f32, 4) });
  const run = (actor, ctx) => ctx.commands.emplaceOrReplace(ctx.entity, Tint, { rgba: [actor.n, 0.5, ctx.frame, 1] });
  return scene([], run, { weigh: (actor) => sum(actor.get(Tint).rgba, Number) });
}

export function command_relation() {
  const Follows = relation('Follows');
  const registry = new Registry();
  const leaders = registry.createMany(PARENTS);
  const run = (actor, ctx) =>
    ctx.commands.emplaceOrReplace(ctx.entity, Follows, { target: leaders[(actor.n + ctx.frame) % PARENTS] });
  const weigh = (actor) => leaders.indexOf(actor.get(Follows).target) * actor.get(Actor).n;
  return scene([], run, { weigh }, registry);
}

export function array_element() {
  const Stats = component('Stats', { values: array(f32, 4) });
  const run = (actor, stats) => {
    stats.values[actor.n & 3] += 1;
  };
  return scene([Stats], run, {
    equip: (actor) => actor.emplace(Stats),
    weigh: (actor) => actor.get(Stats).values[1],
  });
}

export function object_field() {
  const Sprite = component('Sprite', { mesh: object() });
  const run = (actor, sprite) => {
    sprite.mesh.x = actor.n;
  };
  return scene([read(Sprite)], run, {
    equip: (actor) => actor.emplace(Sprite, { mesh: { x: 0 } }),
    weigh: (actor) => actor.get(Sprite).mesh.x,
  });
}

export function unchanged_string() {
  const Name = component('Name', { text: string(16) });
  const Width = component('Width', { value: i32 });
  const run = (actor, name, width) => {
    width.value = name.text.length + actor.n;
  };
  return scene([read(Name), Width], run, {
    equip: (actor, n) => actor.emplace(Name, { text: nameOf(n) }).emplace(Width),
    weigh: (actor) => actor.get(Width).value,
  });
}

export function for_of() {
  const registry = new Registry();
  for (let n = 0; n < ACTORS; n++) registry.spawn().emplace(Actor, { n });
  const view = registry.view(Actor);
  return {
    step() {
      for (const [, actor] of view) actor.n += 1;
    },
    checksum: () => sum(view.entities(), (actor) => registry.get(actor, Actor).n),
  };
}
