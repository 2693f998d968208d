import { component, entity, f32, type Registry, read, string } from 'silva-ecs';

export const Name = component('Name', { text: string(16) });
export const Position = component('Position', { x: f32 });
export const Chases = component('Chases', { prey: entity });
/** What the server sends. Anything else on either side stays there. */
export const REPLICATED = [Name, Position, Chases];

/** The world by names, because the ids differ from process to process. */
export function describeWorld(registry: Registry): string {
  const nameOf = registry.lookup(Name);
  const parts = Array.from(registry.view(read(Name), read(Position)), ([id, name, position]) => {
    const prey = registry.tryGet(id, Chases)?.prey;
    return `${name.text} at ${position.x}${prey === undefined ? '' : ` after ${nameOf.tryGet(prey)?.text}`}`;
  });
  return parts.sort().join(', ');
}
