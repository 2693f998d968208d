import type { AnyNode } from 'acorn';
import { type Binding, type FunctionNode, isClass, isFunction, type Scopes } from './scopes.js';
import {
  aliasesOf,
  type Call,
  calledName,
  calleeOf,
  callTaking,
  carrierOf,
  isCall,
  isNamed,
  keyOf,
  targetOf,
} from './syntax.js';

// A record costs a little each time that its function is made, so only functions that a system could meet get one.
// Leaving one out is safe: the system that calls it stays JavaScript.

/** Methods and functions that are known to run their callbacks, and never to hand them to a system. */
const CONSUMING_METHOD =
  /^(map|flatMap|forEach|filter|find(Last)?(Index)?|some|every|reduce(Right)?|sort|toSorted|from|replace(All)?|then|catch|finally|addEventListener|on|once|each|chunks|traverse|connect)$/;
const CONSUMER =
  /^(Promise|set(Timeout|Interval|Immediate)|queueMicrotask|requestAnimationFrame|use(Callback|Memo|State|(Layout)?Effect)|_?jsx(s|DEV)?|createElement)$/;
/** Calls that send a function's text to another realm, where the recorder does not exist. */
const STRINGIFIER = /^(String|evaluate\w*|\$\$?eval|waitForFunction|addInitScript|execute(Async)?(Script)?|Blob)$/;

/** Decides which of a module's functions and object literals a system could reach as values. */
export class Reach {
  private readonly reached = new Map<AnyNode, boolean>();
  private readonly sealed = new Map<AnyNode, boolean>();

  /** A `library` knows nothing of systems, so of all that its functions make, only returned closures count. */
  constructor(
    private readonly scopes: Scopes,
    private readonly library: boolean,
  ) {}

  /** Whether the module itself gives the function to `system` or `chunkSystem`. */
  isSystem(node: AnyNode): boolean {
    return aliasesOf(this.scopes, node).some((alias) => {
      const call = callTaking(this.scopes, alias);
      return !!call && call.arguments.length >= 3 && /^(system|chunkSystem)$/.test(calledName(this.scopes, call));
    });
  }

  isReached(node: AnyNode): boolean {
    if (!this.reached.has(node)) {
      // Functions that only call each other are not reached by that alone.
      this.reached.set(node, false);
      this.reached.set(node, this.decide(node));
    }
    return this.reached.get(node) as boolean;
  }

  private decide(node: AnyNode): boolean {
    if (isFunction(node) && (node.async || node.generator)) return false;
    if (this.isSystem(node)) return true;
    if (this.isSealed(this.scopes.functionAround(node))) return false;
    if (node.type === 'ObjectExpression' && this.library && !this.runsOnce(node)) return false;
    if (node.type !== 'FunctionDeclaration') return this.escapes(node);
    return !node.id || this.isShared(this.scopes.bindingOf(node.id) as Binding);
  }

  /** Whether what a function makes needs no record: the compiler sees all of a system, and text that is sent must stay whole. */
  private isSealed(fn: FunctionNode | undefined): boolean {
    if (!fn) return false;
    const sealed =
      this.sealed.get(fn) ??
      (this.isSystem(fn) ||
        aliasesOf(this.scopes, fn).some((alias) => this.isStringified(alias)) ||
        this.isSealed(this.scopes.functionAround(fn)));
    this.sealed.set(fn, sealed);
    return sealed;
  }

  private isStringified(node: AnyNode): boolean {
    const parent = this.scopes.parentOf(node);
    if (parent.type === 'MemberExpression') return keyOf(parent) === 'toString';
    if (parent.type === 'BinaryExpression') return parent.operator === '+';
    const call = callTaking(this.scopes, parent.type === 'ArrayExpression' ? parent : node);
    return parent.type === 'TemplateLiteral' || (!!call && STRINGIFIER.test(calledName(this.scopes, call)));
  }

  /** At the top of the module, or in a function that is invoked or handed over there, as a UMD wrapper is. */
  private runsOnce(node: AnyNode): boolean {
    const fn = this.scopes.functionAround(node);
    if (!fn) return true;
    const parent = this.scopes.parentOf(fn);
    return (isCall(parent) || parent.type === 'MemberExpression') && this.runsOnce(fn);
  }

  private isShared(binding: Binding): boolean {
    if (binding.scope === this.scopes.top) return true;
    return binding.references.some((reference) => {
      for (let part: AnyNode = reference; part !== binding.scope.node; part = this.scopes.parentOf(part)) {
        if (isClass(part) || (isFunction(part) && this.isReached(part))) return true;
      }
      return this.isReached(reference);
    });
  }

  private escapes(value: AnyNode): boolean {
    const { scopes } = this;
    const node = carrierOf(scopes, value);
    const parent = scopes.parentOf(node);
    const isCheap = !this.library || this.runsOnce(node);
    const target = targetOf(scopes, node);
    if (target) {
      const binding = scopes.bindingOf(target);
      if (binding && this.isShared(binding)) return true;
      if (parent.type === 'AssignmentExpression' && this.isReached(parent)) return true;
      if (binding) return false;
      const isMethod = target.type === 'MemberExpression' && keyOf(target.object) === 'prototype';
      return isCheap || isMethod;
    }
    switch (parent.type) {
      case 'ReturnStatement':
      case 'ArrowFunctionExpression':
      case 'ExportDefaultDeclaration':
        return true;
      case 'CallExpression':
      case 'NewExpression':
        return parent.callee !== node && isCheap && !this.consumes(parent, node);
      case 'Property': {
        const object = scopes.parentOf(parent);
        return isCheap && keyOf(parent) !== 'uses' && this.isReached(object);
      }
      case 'ArrayExpression':
      case 'SpreadElement':
        return isCheap && this.isReached(parent);
      case 'ObjectExpression':
        return this.isReached(parent);
      case 'PropertyDefinition':
        return parent.static || isCheap;
      case 'MemberExpression':
        return isCheap && parent.object === node && !isFunction(node) && this.isReached(parent);
      case 'ChainExpression':
        return this.isReached(parent);
      default:
        return false;
    }
  }

  private consumes(call: Call, argument: AnyNode): boolean {
    const { scopes } = this;
    const callee = calleeOf(call);
    const name = calledName(scopes, call);
    const position = (call.arguments as AnyNode[]).indexOf(argument);
    if (CONSUMER.test(name) || STRINGIFIER.test(name) || (name === 'helper' && position === 1)) return true;
    // Node finds the exports of a CommonJS module by the exact shape of such calls.
    if (name === 'defineProperty' && isNamed(call.arguments[0], 'exports')) return true;
    if (callee.type === 'MemberExpression') return isFunction(argument) && CONSUMING_METHOD.test(name);
    const declared = scopes.bindingOf(callee);
    const declaration = declared && scopes.parentOf(declared.id);
    const fn = declaration?.type === 'VariableDeclarator' ? declaration.init : declaration;
    if (!fn || !isFunction(fn) || (fn === declaration && fn.id !== declared?.id)) return false;
    const parameter = fn.params[position] && scopes.bindingOf(fn.params[position]);
    return !!parameter && !this.isShared(parameter);
  }
}
