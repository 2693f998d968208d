import { system } from 'silva-ecs';
import { Probe } from './components.ts';

const digits = () => '7';

/** The regular expression keeps it in JavaScript. */
export const Script = system('Script', [Probe], (p) => {
  p.scripted = Number(digits().replace(/x/, ''));
});
