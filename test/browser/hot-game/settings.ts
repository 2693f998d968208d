export const SPEED = 2;
export const TOP_SPEED: number = SPEED * 10;
export const COUNT = 20_000;
export const LIVES = 3;

export const tuning = { pull: 1, drag: 0 };

export function scale(value: number): number {
  return value * 3;
}
