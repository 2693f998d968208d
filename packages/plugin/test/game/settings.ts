export const DRAG = 0.98;
export const tuning = { pull: 30, goal: { x: 4, y: -2 }, enabled: true };

export enum Mood {
  Calm,
  Angry,
}

export const state = { mood: Mood.Calm };

export interface Point {
  x: number;
  y: number;
}
