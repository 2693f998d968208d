export { systemsIn } from './catalog.js';
