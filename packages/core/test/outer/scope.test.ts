import { helper, system } from 'silva-ecs';
import { expect, it } from 'vitest';

it('keeps a recorded scope when helper is given no list', () => {
  const DRAG = 0.5;
  const run = helper(
    () => DRAG,
    () => [DRAG],
  );
  expect(system('Slow', [], helper(run)).uses()).toEqual([DRAG]);
  expect(
    system(
      'Idle',
      [],
      helper(() => {}),
    ).uses(),
  ).toEqual([]);
});
