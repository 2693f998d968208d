import { time } from './timing.js';

const [mode, suite, name, contender] = process.argv.slice(2);
const { cases = [], readings = [] } = await import(`../${suite}/suite.js`);
const named = (each) => each.name === name;
/** Another build may lack what a contender calls, and that does not fail the run. */
function excuse(error) {
  if (!process.env.SILVA_BASELINE) throw error;
  return { absent: 'unsupported', reason: error.message.split('\n')[0] };
}
const result = contender
  ? await time(cases.find(named), contender, mode === 'check').catch(excuse)
  : await readings.find(named).take();
process.send(result, () => process.exit());
