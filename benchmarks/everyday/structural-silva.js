import { changed, component, f32, i32, object, Registry, relation } from 'silva-ecs';
import { bystanders as plainBystanders } from '../ecs/silva.js';
import { BYSTANDER_FRAMES, BYSTANDERS } from '../ecs/workloads.js';
import { COUNT, MESHES, RESIDENTS } from './structural-work.js';

const Position = component('Position', { x: f32, y: f32 });
const Velocity = component('Velocity', { x: f32, y: f32 });
const Sprite = component('Sprite', { mesh: object(), layer: i32 });
const ChildOf = relation('ChildOf', { onTargetDestroyed: 'destroy' });

/** Uses every feature on other components, so that no call site in the library has seen only the case's own. */
export function bystanders() {
  plainBystanders();
  const registry = new Registry();
  const Link = relation('Link');
  const others = Array.from({ length: BYSTANDERS }, (_, n) =>
    component(`Busy${n}`, { [`f${n}`]: n % 2 ? f32 : object() }),
  );
  const observers = others.slice(0, 3).map((Other) => registry.observe(Other));
  for (const Other of others.slice(3, 6)) registry.view(changed(Other)).each(() => {});
  for (const [n, Other] of others.slice(6, 9).entries()) {
    for (const sink of [registry.onConstruct(Other), registry.onUpdate(Other), registry.onDestroy(Other)]) {
      sink.connect(n % 2 ? () => {} : (_, entity) => registry.valid(entity));
    }
  }
  const root = registry.create();
  for (const Other of [Link, ...others]) registry.emplace(root, Other);
  for (let frame = 0; frame < BYSTANDER_FRAMES; frame++) {
    others.forEach((Other, n) => {
      const entity = registry.create();
      registry.emplace(entity, Other, { [`f${n}`]: frame });
      registry.emplace(entity, Link, { target: root });
      registry.patch(entity, Other, { [`f${n}`]: n });
      registry.destroy(registry.instantiate(entity));
      registry.destroy(entity);
    });
    for (const observer of observers) [observer.entered(), observer.exited()];
  }
}

export function cycle({ feature, bySpawner }) {
  const registry = new Registry();
  const Second = { object: Sprite, relation: ChildOf }[feature] ?? Velocity;
  const residents = registry.createMany(RESIDENTS, Position, Second);
  const prototype = registry.spawn().emplace(Position, { x: 3, y: 4 }).emplace(Velocity, { x: 3, y: 4 }).id;
  const entities = new Float64Array(COUNT);
  let counted = 0;
  const count = () => {
    counted++;
  };
  const spawn = bySpawner && registry.spawner(Position, Second);
  const spawners = {
    plain: (n) => spawn({ x: n, y: 1 }, { x: 2, y: n }),
    object: (n) => spawn({ x: n, y: 1 }, { mesh: MESHES[n % MESHES.length], layer: n }),
    relation: (n) => spawn({ x: n, y: 1 }, { target: residents[n % RESIDENTS] }),
  };
  const calls = {
    plain(n) {
      const entity = registry.create();
      registry.emplace(entity, Position, { x: n, y: 1 });
      registry.emplace(entity, Velocity, { x: 2, y: n });
      return entity;
    },
    object(n) {
      const entity = registry.create();
      registry.emplace(entity, Position, { x: n, y: 1 });
      registry.emplace(entity, Sprite, { mesh: MESHES[n % MESHES.length], layer: n });
      return entity;
    },
    relation(n) {
      const entity = registry.create();
      registry.emplace(entity, Position, { x: n, y: 1 });
      registry.emplace(entity, ChildOf, { target: residents[n % RESIDENTS] });
      return entity;
    },
    prototype: () => registry.instantiate(prototype),
  };
  const makers = bySpawner ? spawners : calls;
  const make = makers[feature] ?? makers.plain;
  if (feature === 'listeners')
    for (const sink of [registry.onConstruct(Velocity), registry.onDestroy(Velocity)]) sink.connect(count);
  const observer = feature === 'observer' && registry.observe(Position, Velocity);
  const changes = feature === 'tracking' && registry.view(changed(Velocity));
  if (changes) changes.each(() => {});
  const create = () => {
    for (let n = 0; n < COUNT; n++) entities[n] = make(n);
    if (observer) counted += observer.entered().length;
    if (changes) changes.each(count);
  };
  const destroy = () => {
    for (let n = 0; n < COUNT; n++) registry.destroy(entities[n]);
    if (observer) counted += observer.exited().length;
  };
  const weigh = (entity) => {
    const { x, y } = registry.get(entity, Position);
    const second = registry.get(entity, Second);
    if (Second === Sprite) return x + y + second.mesh.triangles + second.layer;
    return x + y + (Second === ChildOf ? residents.indexOf(second.target) : second.x + second.y);
  };
  return {
    step() {
      create();
      destroy();
    },
    checksum() {
      create();
      const sum = entities.reduce((total, entity) => total + weigh(entity), 0);
      destroy();
      return sum + counted + registry.count(Position);
    },
  };
}

export function patch() {
  const registry = new Registry();
  const entities = Array.from({ length: COUNT }, () => registry.spawn().emplace(Position, { y: 1 }).id);
  return {
    step() {
      for (let n = 0; n < COUNT; n++) registry.patch(entities[n], Position, { x: n });
    },
    checksum: () => entities.map((entity) => registry.get(entity, Position)).reduce((sum, { x, y }) => sum + x + y, 0),
  };
}
