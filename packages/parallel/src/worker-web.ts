import { web } from './platform/web.js';
import { exposeService } from './worker/service.js';

exposeService(web, (module) => import(module));
