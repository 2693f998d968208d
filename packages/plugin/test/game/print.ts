import { play } from './play.js';

console.log(JSON.stringify(play()));
