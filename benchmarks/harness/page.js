// The browser's child.js. The suite is served beside it.

import { time } from './timing.js';

if (!crossOriginIsolated) throw new Error('the page is not cross-origin isolated');
const { name, contender, mode } = Object.fromEntries(new URLSearchParams(location.search));
const { cases } = await import(new URL('suite.js', location.href).href);
const benchmark = cases.find((each) => each.name === name);
console.log(`result ${JSON.stringify(await time(benchmark, contender, mode === 'check'))}`);
