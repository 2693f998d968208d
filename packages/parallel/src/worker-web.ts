import { web } from './platform-web.js';
import { offer } from './service.js';

offer(web, (module) => import(module));
