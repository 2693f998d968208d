import type { AnyNode, Identifier } from 'acorn';
import { type Binding, contains, type Scopes } from './scopes.js';
import { keyOf } from './syntax.js';

/** One mention of an outer variable, with the static members that follow it. */
export interface Mention {
  readonly name: string;
  readonly members: readonly string[];
  /** There is none for `this`, or for the `exports` of a CommonJS module. */
  readonly binding: Binding | undefined;
}

export const THIS: Mention = { name: 'this', members: [], binding: undefined };

export function membersAfter(scopes: Scopes, id: Identifier): string[] {
  const members: string[] = [];
  for (let part: AnyNode = id; ; part = scopes.parentOf(part)) {
    const parent = scopes.parentOf(part);
    const key = parent.type === 'MemberExpression' && parent.object === part ? keyOf(parent) : undefined;
    if (key === undefined || key.startsWith('#')) return members;
    members.push(key);
  }
}

/** What the `parts` of a function, class or object literal name that is declared outside of them. */
export function mentionsIn(scopes: Scopes, parts: readonly AnyNode[]): Mention[] {
  return parts.flatMap((part) =>
    scopes.referencesIn(part).flatMap((id) => {
      const binding = scopes.bindingOf(id);
      if (binding ? binding.scope !== scopes.top && contains(part, binding.scope.node) : id.name !== 'exports')
        return [];
      const members = !binding || binding.imported ? membersAfter(scopes, id) : [];
      return binding || members.length > 0 ? [{ name: id.name, members, binding }] : [];
    }),
  );
}

const access = (key: string): string => (/^[A-Za-z_$][\w$]*$/.test(key) ? `.${key}` : `[${JSON.stringify(key)}]`);

/**
 * The elements that stand for a mention in a list. A bundler may replace `namespace.member` by a variable, and keeps all
 * of a namespace that is named alone, so the first `depth` members are part of the name. Where the depth is not
 * known, both readings are listed, the longer lazily, because that member may be a getter.
 */
export function elementsOf({ name, members, binding }: Mention, depth: number | undefined, lazy: boolean): string[] {
  const chain = (length: number): string => name + members.slice(0, length).map(access).join('');
  if (!binding) return [`() => ${chain(1)}`];
  if (depth !== undefined) return [lazy ? `() => ${name}` : chain(depth)];
  const least = binding.imported?.name === '*' ? 1 : 0;
  return members.length > least ? [chain(least), `() => ${chain(least + 1)}`] : [chain(least)];
}
