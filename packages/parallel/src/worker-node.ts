import { node } from './platform-node.js';
import { offer } from './service.js';

offer(node, (module) => import(module));
