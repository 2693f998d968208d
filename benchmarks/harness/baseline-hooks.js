import { join } from 'node:path';
import { pathToFileURL } from 'node:url';

let manifest;

export function initialize(folder) {
  manifest = pathToFileURL(join(folder, 'package.json')).href;
}

/** A package may import itself by name, so asking from inside the other build goes through that build's `exports`. */
export function resolve(specifier, context, next) {
  return next(specifier, /^silva-ecs(\/|$)/.test(specifier) ? { ...context, parentURL: manifest } : context);
}
