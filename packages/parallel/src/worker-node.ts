import { node } from './platform/node.js';
import { exposeService } from './worker/service.js';

exposeService(node, (module) => import(module));
