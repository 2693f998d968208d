import { serve } from 'silva-ecs/parallel';
import * as scripts from './scripts.mjs';

serve(scripts);
