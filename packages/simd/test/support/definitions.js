// Workers import this file, so it is JavaScript.
import * as silva from 'silva-ecs';

const { array, bool, component, entity, enumOf, event, f32, f64, i8, i16, i32, singleton, u8, u16, u32 } = silva;

export const MOODS = ['idle', 'run', '', 'jump'];

const schema = {
  ...{ x: f32, y: f32, f64, i8, u8, i16, u16, i32, n: i32, u32 },
  ...{ flag: bool, mood: enumOf(...MOODS), other: entity },
  ...{ floats: array(f32, 6), doubles: array(f64, 2), bytes: array(i8, 3), shorts: array(u16, 2), ints: array(i32, 4) },
};
const longArrays = { cells: array(i16, 40), weights: array(f32, 19), sums: array(f64, 70), links: array(entity, 3) };

export const A = component('A', schema);
export const B = component('B', { ...schema, mood: enumOf('jump', 'run', 'idle', '') });
export const Fixed = component('Fixed', schema);
export const Maybe = component('Maybe', schema);
/** No system is passed this one. Lookups read it, and commands add it. */
export const Extra = component('Extra', schema, { x: 0.1, n: -7, mood: 'run', ints: [1, 2, 3, 4] });
export const Bag = component('Bag', longArrays);
export const Chosen = component('Chosen');
export const Mark = component('Mark');
export const Settings = singleton('Settings', { ...schema, ...longArrays });
export const Totals = singleton('Totals', { ...schema, ...longArrays });
export const Hit = event('Hit', { who: entity, roll: f64 });
export const Report = event('Report', schema, { y: 2.5, flag: true });
export const Ping = event('Ping', {});

const { has, helper, lookup, optional, read, system } = silva;
const IMPORTS = {
  ...{ has, helper, lookup, optional, read, system },
  ...{ A, B, Fixed, Maybe, Extra, Bag, Chosen, Mark, Settings, Totals, Hit, Report, Ping },
};

/** Evaluates a generated module, where the test runner cannot rewrite it. Each call makes a copy with its own state. */
export function load(text) {
  return new Function(...Object.keys(IMPORTS), `'use strict';\n${text}`)(...Object.values(IMPORTS));
}
