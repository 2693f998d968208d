import { DRAG, type Point } from './settings.js';

const EPSILON = 1e-6;

export function clamp(value: number, low = -1, high = 1): number {
  if (value < low) return low;
  return Math.min(value, high);
}

export function length({ x, y }: Point): number {
  return Math.sqrt(x * x + y * y) + EPSILON;
}

export const damp = (speed: number): number => speed * DRAG;
export const scaledBy = (factor: number) => (value: number) => clamp(value * factor, -50, 50);

export const easing = {
  smooth(t: number): number {
    return clamp(t * t * (3 - 2 * t), 0, 1);
  },
};

export class Spring {
  stiffness: number;

  constructor(stiffness: number) {
    this.stiffness = stiffness + EPSILON;
  }

  get damped(): number {
    return damp(this.stiffness);
  }

  force(offset: number): number {
    return -clamp(offset, -9, 9) * this.damped;
  }
}

export default function halve(value: number): number {
  return value / (2 + EPSILON);
}
