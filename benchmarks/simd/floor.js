import { component, f32, i32, Registry, read, system } from 'silva-ecs';
import { simd } from 'silva-ecs/simd';
import { bare } from './bare.js';

// The simplest systems beside bare loops. Our side is a whole `update`, so the scheduler's cost counts against it.

const DT = 1 / 64;
const Position = component('Position', { x: f32, y: f32, z: f32 });
const Velocity = component('Velocity', { x: f32, y: f32, z: f32 });
const [A, B] = ['A', 'B'].map((name) => component(name, { value: i32 }));

const move = (p, v, { dt }) => {
  p.x += v.x * dt;
  p.y += v.y * dt;
  p.z += v.z * dt;
};
const bump = (a) => {
  a.value = a.value * 3 + 1;
};
const swap = (a, b) => {
  const held = a.value;
  a.value = b.value;
  b.value = held;
};

const WORK = {
  move: { Column: Float32Array, components: [Position, Velocity], terms: [Position, read(Velocity)], run: move },
  bump: { Column: Int32Array, components: [A], terms: [A], run: bump },
  swap: { Column: Int32Array, components: [A, B], terms: [A, B], run: swap },
};

const initial = (column, row) => (row % 97) * (column + 1);
const checksum = (columns) =>
  columns.reduce((total, column, n) => total + (n + 1) * column.reduce((sum, value) => sum + value, 0), 0);

function versusBare(name, work, items, target) {
  const { Column, components, terms, run } = WORK[work];
  const fields = components.flatMap((Component) => Component.fields.map((field) => [Component, field.name]));

  const ours = async () => {
    const registry = new Registry({ compiler: simd });
    const entities = [...registry.createMany(items, ...components)];
    fields.forEach(([Component, field], column) => {
      for (const [row, entity] of entities.entries()) registry.get(entity, Component)[field] = initial(column, row);
    });
    registry.addSystem(system('Subject', terms, run, { precision: 'f32' }));
    const columnOf = ([Component, field]) => entities.map((entity) => registry.get(entity, Component)[field]);
    return { step: () => registry.update(DT), checksum: () => checksum(fields.map(columnOf)) };
  };
  const floor = async () => {
    const values = fields.map((_, column) => Column.from({ length: items }, (_, row) => initial(column, row)));
    const { step, columns } = bare(work, values, DT);
    return { step, checksum: () => checksum(columns) };
  };
  return {
    name,
    items,
    contenders: { 'silva simd f32': ours, 'bare loop': floor },
    claims: [{ ours: 'silva simd f32', versus: 'bare loop', target }],
  };
}

export const floorCases = [
  versusBare('floor_move_1m', 'move', 1_000_000, 0.834),
  versusBare('floor_move_16k', 'move', 16_000),
  versusBare('floor_bump_1k', 'bump', 1000),
  versusBare('floor_swap_1k', 'swap', 1000),
];
