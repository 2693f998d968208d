// Rollback: the other player's input arrives 8 frames late. The game rewinds, replays, and ends up where it would have.
import { checksum, restore, snapshot } from 'silva-ecs/snapshot';
import { DEFINITIONS, newGame, step } from './game.js';

const DELAY = 8;
const TURNS_AT = 30;
const NOW = TURNS_AT + DELAY;

const actual = (frame: number): number[] => [1, frame < TURNS_AT ? 0 : -1];
/** Until we hear otherwise, the other player is taken to go on as before. */
const predicted = (frame: number): number[] => [actual(frame)[0], 0];

const onTime = newGame();
while (onTime.frame < NOW) step(onTime, actual(onTime.frame));

const game = newGame();
const history: Uint8Array[] = [];
function advance(sticksAt: (frame: number) => number[]): void {
  while (game.frame < NOW) {
    history[game.frame % DELAY] = snapshot(game);
    step(game, sticksAt(game.frame));
  }
}

const report = (label: string, registry = game): void =>
  console.log(
    `${label.padEnd(10)} frame ${registry.frame}, ${registry.alive} entities, checksum ${checksum(registry)}`,
  );

report('on time', onTime);
advance(predicted);
report('predicted');
restore(game, history[TURNS_AT % DELAY], DEFINITIONS);
report('rewound');
advance(actual);
report('replayed');
console.log(checksum(game) === checksum(onTime) ? 'The two runs agree.' : 'The two runs differ.');
