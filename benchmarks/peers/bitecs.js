import { addComponent, addEntity, createWorld, query } from 'bitecs';
import * as work from '../ecs/workloads.js';

const vectors = (count) => ({ x: new Float32Array(count), y: new Float32Array(count), z: new Float32Array(count) });

function assign(columns, entity, values) {
  for (const field in values) columns[field][entity] = values[field];
}

export function bystanders() {}

export function move() {
  const world = createWorld();
  const [Position, Velocity] = [vectors(work.MOVE_COUNT + 1), vectors(work.MOVE_COUNT + 1)];
  const entities = Array.from({ length: work.MOVE_COUNT }, (_, n) => {
    const entity = addEntity(world);
    addComponent(world, entity, Position);
    addComponent(world, entity, Velocity);
    assign(Position, entity, work.positionOf(n));
    assign(Velocity, entity, work.velocityOf(n));
    return entity;
  });
  const frame = (dt) => {
    const matches = query(world, [Position, Velocity]);
    const { x, y, z } = Position;
    const { x: vx, y: vy, z: vz } = Velocity;
    for (let n = 0; n < matches.length; n++) {
      const entity = matches[n];
      x[entity] += vx[entity] * dt;
      y[entity] += vy[entity] * dt;
      z[entity] += vz[entity] * dt;
    }
  };
  return {
    step: () => frame(work.DT),
    checksum: () => entities.reduce((sum, e) => sum + (Position.x[e] + Position.y[e] + Position.z[e]), 0),
  };
}
