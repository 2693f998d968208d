// Preloaded in a contender's process and its workers, to take `silva-ecs` from the build that --baseline names.

import { register } from 'node:module';

register('./baseline-hooks.js', import.meta.url, { data: process.env.SILVA_BASELINE });
