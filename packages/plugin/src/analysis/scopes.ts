import type { AnyNode, Identifier, ImportDeclaration, Program } from 'acorn';

export type FunctionNode = Extract<AnyNode, { params: unknown }>;
export type ClassNode = Extract<AnyNode, { type: 'ClassDeclaration' | 'ClassExpression' }>;

export const isFunction = (node: AnyNode): node is FunctionNode => 'params' in node;
export const isClass = (node: AnyNode): node is ClassNode =>
  node.type === 'ClassDeclaration' || node.type === 'ClassExpression';
export const contains = (outer: AnyNode, inner: AnyNode): boolean =>
  outer.start <= inner.start && inner.end <= outer.end;

export interface Binding {
  readonly id: Identifier;
  readonly scope: Scope;
  /** Whether reading it before its declaration has run throws. */
  readonly lexical: boolean;
  readonly references: Identifier[];
  /** `name` is that of the export, or `*`. */
  imported?: { readonly source: string; readonly name: string };
}

interface Scope {
  readonly node: AnyNode;
  readonly parent: Scope | undefined;
  readonly holdsVars: boolean;
  readonly bindings: Map<string, Binding>;
}

const newScope = (node: AnyNode, parent?: Scope, holdsVars = false): Scope => ({
  node,
  parent,
  holdsVars,
  bindings: new Map(),
});

/** A module's variables, and which of them each identifier means. */
export class Scopes {
  readonly top: Scope;
  /** Functions, classes and object literals, each after those inside it. */
  readonly candidates: AnyNode[] = [];
  /** Whether it has a `with` statement or asm.js, whose meaning an edit could change. */
  isFragile = false;
  /** The arrows that take `this` from around them. */
  readonly capturingThis: Set<AnyNode> = new Set();
  private readonly parents = new Map<AnyNode, AnyNode>();
  private readonly bindings = new Map<AnyNode, Binding>();
  private readonly bodies = new Map<AnyNode, Scope>();
  private readonly mentions: { readonly id: Identifier; readonly scope: Scope }[] = [];

  constructor(readonly program: Program) {
    this.top = newScope(program, undefined, true);
    this.children(program, this.top);
    this.mentions.sort((a, b) => a.id.start - b.id.start);
    for (const { id, scope } of this.mentions) {
      let holder: Scope | undefined = scope;
      while (holder && !holder.bindings.has(id.name)) holder = holder.parent;
      const binding = holder?.bindings.get(id.name);
      binding?.references.push(id);
      if (binding) this.bindings.set(id, binding);
    }
  }

  /** The program is its own parent. */
  parentOf(node: AnyNode): AnyNode {
    return this.parents.get(node) ?? this.program;
  }

  /** What an identifier declares or refers to; `undefined` for a global, and for any other node. */
  bindingOf(node: AnyNode): Binding | undefined {
    return this.bindings.get(node);
  }

  functionAround(node: AnyNode): FunctionNode | undefined {
    let around = this.parents.get(node);
    while (around && !isFunction(around)) around = this.parents.get(around);
    return around;
  }

  /** The names that are declared by a function's parameters, or at the top of its body. */
  localsOf(fn: FunctionNode): string[] {
    const body = this.bodies.get(fn) as Scope;
    return [...(body.parent as Scope).bindings.keys(), ...body.bindings.keys()];
  }

  /** The identifiers within a node that refer to variables, in the order of the text. */
  referencesIn(node: AnyNode): Identifier[] {
    const { mentions } = this;
    let low = 0;
    for (let high = mentions.length; low < high; ) {
      const middle = (low + high) >> 1;
      if (mentions[middle].id.start < node.start) low = middle + 1;
      else high = middle;
    }
    const found: Identifier[] = [];
    while (low < mentions.length && mentions[low].id.start < node.end) found.push(mentions[low++].id);
    return found;
  }

  private children(node: AnyNode, scope: Scope): void {
    for (const key in node) {
      const value = node[key as keyof AnyNode] as unknown;
      if (Array.isArray(value)) for (const each of value) this.visit(each, node, scope);
      else if (typeof value === 'object' && value && 'type' in value) this.visit(value as AnyNode, node, scope);
    }
  }

  private declare(node: AnyNode | null | undefined, parent: AnyNode, scope: Scope, holder: Scope, lexical: boolean) {
    if (!node) return;
    this.parents.set(node, parent);
    const inner = (part: AnyNode | null): void => this.declare(part, node, scope, holder, lexical);
    if (node.type === 'Identifier') {
      const binding = holder.bindings.get(node.name) ?? { id: node, scope: holder, lexical, references: [] };
      holder.bindings.set(node.name, binding);
      this.bindings.set(node, binding);
    } else if (node.type === 'ObjectPattern') node.properties.forEach(inner);
    else if (node.type === 'ArrayPattern') node.elements.forEach(inner);
    else if (node.type === 'RestElement') inner(node.argument);
    else if (node.type === 'Property') {
      if (node.computed) this.visit(node.key, node, scope);
      inner(node.value);
    } else if (node.type === 'AssignmentPattern') {
      inner(node.left);
      this.visit(node.right, node, scope);
    }
  }

  private declareImports({ specifiers, source }: ImportDeclaration): void {
    for (const specifier of specifiers) {
      this.declare(specifier.local, specifier, this.top, this.top, false);
      let name = specifier.type === 'ImportNamespaceSpecifier' ? '*' : 'default';
      if (specifier.type === 'ImportSpecifier') {
        const { imported } = specifier;
        name = imported.type === 'Identifier' ? imported.name : String(imported.value);
      }
      (this.bindingOf(specifier.local) as Binding).imported = { source: String(source.value), name };
    }
  }

  private visitFunction(node: FunctionNode, outer: Scope): void {
    const named = node.type === 'FunctionExpression' && node.id ? newScope(node, outer) : outer;
    this.declare(node.id, node, named, named, false);
    const parameters = newScope(node, named);
    for (const each of node.params) this.declare(each, node, parameters, parameters, false);
    const body = newScope(node.body, parameters, true);
    this.bodies.set(node, body);
    this.parents.set(node.body, node);
    if (node.body.type === 'BlockStatement') this.children(node.body, body);
    else this.visit(node.body, node, body);
    this.candidates.push(node);
  }

  private captureThis(node: AnyNode): void {
    if (node.type === 'ArrowFunctionExpression') this.capturingThis.add(node);
    else if (isFunction(node) || node.type === 'ClassBody' || node === this.program) return;
    this.captureThis(this.parentOf(node));
  }

  private visit(node: AnyNode | null | undefined, parent: AnyNode, scope: Scope): void {
    if (!node) return;
    this.parents.set(node, parent);
    switch (node.type) {
      case 'Identifier':
        this.mentions.push({ id: node, scope });
        break;
      case 'ThisExpression':
        this.captureThis(parent);
        break;
      case 'FunctionDeclaration':
      case 'FunctionExpression':
      case 'ArrowFunctionExpression':
        this.visitFunction(node, scope);
        break;
      case 'ClassDeclaration':
      case 'ClassExpression': {
        const inner = node.type === 'ClassExpression' ? newScope(node, scope) : scope;
        this.declare(node.id, node, inner, inner, true);
        this.visit(node.superClass, node, inner);
        this.visit(node.body, node, inner);
        this.candidates.push(node);
        break;
      }
      case 'ObjectExpression':
        this.children(node, scope);
        this.candidates.push(node);
        break;
      case 'VariableDeclaration': {
        let holder = scope;
        while (node.kind === 'var' && !holder.holdsVars) holder = holder.parent as Scope;
        for (const each of node.declarations) {
          this.parents.set(each, node);
          this.declare(each.id, each, scope, holder, node.kind !== 'var');
          this.visit(each.init, each, scope);
        }
        break;
      }
      case 'CatchClause': {
        const inner = newScope(node, scope);
        this.declare(node.param, node, inner, inner, false);
        this.visit(node.body, node, inner);
        break;
      }
      case 'SwitchStatement': {
        const inner = newScope(node, scope);
        this.visit(node.discriminant, node, scope);
        for (const each of node.cases) this.visit(each, node, inner);
        break;
      }
      case 'BlockStatement':
      case 'StaticBlock':
      case 'ForStatement':
      case 'ForInStatement':
      case 'ForOfStatement':
        this.children(node, newScope(node, scope, node.type === 'StaticBlock'));
        break;
      case 'MemberExpression':
        this.visit(node.object, node, scope);
        if (node.computed) this.visit(node.property, node, scope);
        break;
      case 'Property':
      case 'MethodDefinition':
      case 'PropertyDefinition':
        if (node.computed) this.visit(node.key, node, scope);
        this.visit(node.value, node, scope);
        break;
      case 'LabeledStatement':
        this.visit(node.body, node, scope);
        break;
      case 'ImportDeclaration':
        this.declareImports(node);
        break;
      case 'ExportNamedDeclaration':
        this.visit(node.declaration, node, scope);
        break;
      case 'ExportAllDeclaration':
      case 'BreakStatement':
      case 'ContinueStatement':
      case 'MetaProperty':
      case 'Literal':
        break;
      default:
        this.isFragile ||=
          node.type === 'WithStatement' || (node.type === 'ExpressionStatement' && node.directive === 'use asm');
        this.children(node, scope);
    }
  }
}
