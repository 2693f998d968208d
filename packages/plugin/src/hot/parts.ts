import { createHash } from 'node:crypto';
import type { AnyNode, Identifier, Literal, VariableDeclaration } from 'acorn';
import { membersAfter } from '../analysis/names.js';
import { type Binding, contains, type Scopes } from '../analysis/scopes.js';
import { keyOf } from '../analysis/syntax.js';
import type { Resolve } from '../namespaces.js';
import { coreName, functionIn, isConstant, isRepeatable, nodesIn, propertiesOf, systemIn } from './expressions.js';
import { CORE, type Definition, type Link, type Outline, type Part, type Path, type Statement } from './outline.js';

const MAKES_WORLD = /^(Registry|component|relation|singleton|event)$/;

/** What JSX has in development, and which an edit further up would change. */
const JSX_POSITION = /\bfileName: [^,]+,\s*lineNumber: \d+,\s*columnNumber: \d+/g;

/** In characters. A longer literal is data, such as a level, and a definition for each element would slow every load. */
const LONGEST_LITERAL = 10_000;

const nameOf = (node: Identifier | Literal): string => (node.type === 'Identifier' ? node.name : String(node.value));

/** Takes a module apart into systems, definitions and other statements. */
export class Parts {
  readonly systems: AnyNode[];
  readonly definitions: (Pick<Definition, 'path' | 'kind'> & { readonly node: AnyNode })[] = [];
  /** The `const` declarations that hold definitions. A swap has to assign to them. */
  readonly declarations: VariableDeclaration[] = [];
  private readonly statements: AnyNode[] = [];
  private readonly nodes: AnyNode[];

  constructor(
    private readonly scopes: Scopes,
    private readonly code: string,
  ) {
    this.nodes = [...nodesIn(scopes.program)];
    const found = this.nodes.flatMap((node) => systemIn(scopes, node) ?? []);
    // A system that makes other systems has done so by now, so it counts as ordinary code.
    this.systems = found
      .filter((outer) => !found.some((inner) => inner !== outer && contains(outer, inner)))
      .sort((a, b) => a.start - b.start);
    for (const statement of scopes.program.body) {
      const node = statement.type === 'ExportNamedDeclaration' ? statement.declaration : statement;
      const onlyLinks =
        node?.type === 'ExportAllDeclaration' || (node?.type === 'ImportDeclaration' && node.specifiers.length > 0);
      if (node && !onlyLinks && !this.define(node)) this.statements.push(node);
    }
  }

  async outline(id: string, resolve: Resolve): Promise<Outline> {
    const { scopes, nodes } = this;
    const idOf = async (source: string): Promise<string> =>
      source === CORE ? CORE : ((await resolve(source, id)) ?? source);
    const imports: [string, Link][] = [];
    const exports: [string, string | Link][] = [];
    const stars: string[] = [];
    const lazy: string[] = [];
    for (const [local, { imported }] of scopes.top.bindings)
      if (imported) imports.push([local, { id: await idOf(imported.source), name: imported.name }]);
    for (const node of nodes) {
      const source = 'source' in node && node.source?.type === 'Literal' ? await idOf(nameOf(node.source)) : undefined;
      if (node.type === 'ImportExpression' && source) lazy.push(source);
      else if (node.type === 'ExportDefaultDeclaration') exports.push(['default', 'default']);
      else if (node.type === 'ExportAllDeclaration' && source) {
        if (node.exported) exports.push([nameOf(node.exported), { id: source, name: '*' }]);
        else stars.push(source);
      } else if (node.type === 'ExportNamedDeclaration') {
        for (const name of this.declaredBy(node)) exports.push([name, name]);
        for (const { exported, local } of node.specifiers)
          exports.push([nameOf(exported), source ? { id: source, name: nameOf(local) } : nameOf(local)]);
      }
    }
    const acceptsUpdates = nodes.some((node) => this.acceptsUpdates(node));
    // What a component's function makes is kept, or made again, by its framework.
    const makesWorld = nodes.some(
      (node) => MAKES_WORLD.test(coreName(scopes, node) ?? '') && this.isMade(node, acceptsUpdates),
    );
    return {
      id,
      systems: this.systems.map((node) => this.describe(node, [])),
      definitions: this.definitions.map(({ node, path, kind }) => ({
        path,
        kind,
        ...(kind === 'container' ? { hash: node.type, uses: [] } : this.describe(node, [])),
      })),
      statements: this.statements.map(
        (node): Statement => ({ ...this.describe(node, this.systems), declares: this.declaredBy(node) }),
      ),
      constants: [...scopes.top.bindings].flatMap(([name, binding]) => (isConstant(scopes, binding) ? name : [])),
      imports,
      exports,
      stars,
      lazy,
      makesWorld,
      acceptsUpdates,
    };
  }

  private isMade(name: AnyNode, onlyAtTop: boolean): boolean {
    const parent = this.scopes.parentOf(name);
    return 'callee' in parent && parent.callee === name && !(onlyAtTop && this.scopes.functionAround(name));
  }

  private acceptsUpdates(node: AnyNode): boolean {
    if (node.type !== 'CallExpression' || node.callee.type !== 'MemberExpression') return false;
    const { object } = node.callee;
    const isHot =
      object.type === 'MemberExpression' && object.object.type === 'MetaProperty' && keyOf(object) === 'hot';
    const namesOthers = /^(Literal|TemplateLiteral|ArrayExpression)$/.test(node.arguments[0]?.type ?? '');
    return isHot && keyOf(node.callee) === 'accept' && !namesOthers;
  }

  private declaredBy(node: AnyNode): string[] {
    const names = [...this.scopes.top.bindings].filter(([, { id }]) => contains(node, id)).map(([name]) => name);
    return node.type === 'ExportDefaultDeclaration' ? [...names, 'default'] : names;
  }

  /** Takes a statement as definitions, if that is all it holds. */
  private define(node: AnyNode): boolean {
    const { scopes } = this;
    if (this.systems.some((system) => contains(node, system))) return false;
    let declared: [AnyNode | null, AnyNode | null | undefined][] = [];
    if (node.type === 'FunctionDeclaration') declared = [[node.id, node]];
    else if (node.type === 'VariableDeclaration' && /^(const|let)$/.test(node.kind))
      declared = node.declarations.map(({ id, init }) => [id, init]);
    const isDefinition = ([id, value]: (typeof declared)[number]): boolean =>
      id?.type === 'Identifier' &&
      isConstant(scopes, scopes.bindingOf(id) as Binding) &&
      !!value &&
      (value.end - value.start <= LONGEST_LITERAL || !!functionIn(scopes, value)) &&
      isRepeatable(scopes, value);
    if (declared.length === 0 || !declared.every(isDefinition)) return false;
    for (const [id, value] of declared) this.add([(id as Identifier).name], value as AnyNode);
    if (node.type === 'VariableDeclaration' && node.kind === 'const') this.declarations.push(node);
    return true;
  }

  private add(path: Path, node: AnyNode): void {
    const properties = propertiesOf(node);
    const kind = properties ? 'container' : functionIn(this.scopes, node) ? 'function' : 'value';
    this.definitions.push({ node, path, kind });
    for (const [key, value] of properties ?? []) this.add([...path, key], value);
  }

  private describe(node: AnyNode, holes: readonly AnyNode[]): Part {
    const { scopes, code } = this;
    const inside = holes.filter((hole) => contains(node, hole));
    let text = '';
    let from = node.start;
    for (const { start, end } of inside) {
      text += `${code.slice(from, start)}\0`;
      from = end;
    }
    const uses = new Map<string, Path>();
    for (const id of scopes.referencesIn(node)) {
      const scope = scopes.bindingOf(id)?.scope ?? scopes.top;
      if (scope !== scopes.top || inside.some((hole) => contains(hole, id))) continue;
      const path = [id.name, ...membersAfter(scopes, id)];
      uses.set(JSON.stringify(path), path);
    }
    text = (text + code.slice(from, node.end)).replace(JSX_POSITION, '');
    return { hash: createHash('sha1').update(text).digest('base64url').slice(0, 16), uses: [...uses.values()] };
  }
}
