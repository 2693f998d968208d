import { serve } from 'silva-ecs/parallel';
import * as systems from './systems.js';

serve(systems);
