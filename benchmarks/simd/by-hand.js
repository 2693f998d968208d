// Two scenes as plain loops over typed arrays, with no registry around them.

import { numbers } from '../harness/numbers.js';
import * as map from './tile-map.js';
import { DT, size } from './world.js';

const { COLUMNS, ROWS, TILE, tiles } = map;

/** Each loop is made from the scene's columns, in the order of its values. */
export const loops = {
  tile_collision(px, py, vx, vy) {
    const isSolid = (x, y) =>
      x < 0 ||
      x >= COLUMNS * TILE ||
      y < 0 ||
      y >= ROWS * TILE ||
      tiles[((y / TILE) | 0) * COLUMNS + ((x / TILE) | 0)] !== 0;
    return () => {
      for (let n = 0, count = px.length; n < count; n++) {
        const x = px[n] + vx[n] * DT;
        if (isSolid(x, py[n])) vx[n] = -vx[n];
        else px[n] = x;
        const y = py[n] + vy[n] * DT;
        if (isSolid(px[n], y)) vy[n] = -vy[n];
        else py[n] = y;
      }
    };
  },
  centre_of_mass(px, py, masses) {
    return (centre) => {
      let x = 0;
      let y = 0;
      let total = 0;
      for (let n = 0, count = px.length; n < count; n++) {
        const mass = masses[n];
        x += px[n] * mass;
        y += py[n] * mass;
        total += mass;
      }
      centre.x = x;
      centre.y = y;
      centre.mass = total;
    };
  },
};

export function byHand(name, { values, start }, entities) {
  const any = numbers();
  const rows = Array.from({ length: entities }, () => values(any).flatMap(([, fields]) => Object.values(fields)));
  const columns = rows[0].map((_, column) => Float32Array.from(rows, (row) => row[column]));
  const loop = loops[name](...columns);
  const result = { ...start };
  return { step: () => loop(result), checksum: () => size(columns) + size(result) };
}
