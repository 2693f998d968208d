import { ACTORS } from './system-work.js';

const silva = (name) => async () => {
  (await import('../ecs/silva.js')).bystanders();
  return (await import('./system-calls.js'))[name]();
};
const bitecs = (name) => async () => {
  await (await import('../peers/bitecs.js')).bystanders();
  return (await import('../peers/bitecs-system-calls.js'))[name]();
};

export const cases = [
  'event_heard',
  'command_numbers',
  'command_string',
  'command_array',
  'command_relation',
  'array_element',
  'object_field',
  'unchanged_string',
  'for_of',
].map((name) => ({
  name,
  items: ACTORS,
  contenders: { silva: silva(name), bitecs: bitecs(name) },
  claims: [{ ours: 'silva', versus: 'bitecs' }],
}));
