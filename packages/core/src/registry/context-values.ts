import { KeyedValues, SilvaError } from '../../../base/src/index.js';

/** Main-thread values that belong to a registry and to no entity: a renderer, an input device, a level. */
export class ContextValues extends KeyedValues {
  /** @internal */
  protected missingError(name: string): Error {
    return new SilvaError('CONTEXT_MISSING', `The context has no ${name}. Call ctx.set() first, or use ctx.tryGet().`);
  }
}
