// Creating, changing and destroying entities that use the features of a real game.
//
// cycle: a step makes COUNT entities with Position { x: n, y: 1 } and a second component, and then destroys them. They
//   join a world of RESIDENTS. The second is Velocity { x: 2, y: n }, unless the feature names another.
//     object     it is Sprite { mesh, layer: n }, where `mesh` is one of MESHES
//     relation   it is ChildOf, whose target is resident n mod RESIDENTS; the peer has a plain parent field
//     listeners  one listener counts each Velocity that is added, and one each that goes
//     observer   an observer of both components is asked who has entered, and after the destruction who has left
//     tracking   the entities whose Velocity has changed are counted; the peer marks them in a list of its own
//     prototype  both components are copied from a prototype with x: 3 and y: 4
//   Checksum: the fields of one more step's entities, and all that was counted.
// patch: a step gives each of COUNT entities' Position the x of n, and keeps its y. Checksum: the sum of both fields.

export const COUNT = 1000;
export const RESIDENTS = 100;
export const MESHES = Array.from({ length: 8 }, (_, n) => ({ triangles: 10 + n }));
