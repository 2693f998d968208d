import { time } from './timing.js';

const [suite, name, contender] = process.argv.slice(2);
const { cases = [], readings = [] } = await import(`../${suite}/suite.js`);
const named = (each) => each.name === name;
const result = contender ? await time(cases.find(named).contenders[contender]) : await readings.find(named).take();
process.send(result, () => process.exit());
