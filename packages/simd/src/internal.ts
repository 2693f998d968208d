export { parseFunction } from './trace/parse.js';
