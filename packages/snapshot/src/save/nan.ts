// A NaN's payload depends on the back end that made it, so snapshots and checksums put these in its place.
export const NAN_32: number = 0x7fc00000;
export const NAN_64_HIGH: number = 0x7ff80000;
