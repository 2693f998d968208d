// A list of moves is one array, because the engine loads each array's length and address again in every round of a loop.
//
//   | from | to | first | second | from | to | ...
//
// `from` and `to` are rows. `first` and `second` hold two cells on their way. An offset is ORed to a move's position, which
// spares the check for overflow that an addition has.
export const MOVE_WORDS: number = 4;
export const MOVE_TO: number = 1;
export const MOVE_FIRST: number = 2;
export const MOVE_SECOND: number = 3;
