import { component, f64 } from 'silva-ecs';

/** Each system writes one field, so that a frame shows which code ran. */
export const Probe = component('Probe', { moved: f64, tuned: f64, made: f64, inline: f64, scripted: f64 });
export const Mass = component('Mass', { kg: f64 });
