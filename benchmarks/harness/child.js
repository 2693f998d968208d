import { time } from './timing.js';

const [mode, suite, name, contender] = process.argv.slice(2);
const { cases = [], readings = [] } = await import(`../${suite}/suite.js`);
const named = (each) => each.name === name;
const result = contender
  ? await time(cases.find(named), contender, mode === 'check')
  : await readings.find(named).take();
process.send(result, () => process.exit());
