import { serve } from 'silva-ecs/parallel';
import { systems } from './systems.js';

serve(systems);
