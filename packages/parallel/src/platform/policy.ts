import type { PolicyWatch } from './platform.js';

/** The first of these that a policy has decides which workers may start. A violation always names `worker-src`. */
const WORKER_DIRECTIVES = ['worker-src', 'child-src', 'script-src', 'default-src'];
const TRUSTED_TYPES = 'require-trusted-types-for';
/** A violation is reported some time after the worker has failed. */
const REPORT_MS = 1000;

/** The rule and its cure, if the violation is the refusal of a worker from a blob. */
function describeRefusal(violation: SecurityPolicyViolationEvent): string | undefined {
  const { disposition, effectiveDirective, blockedURI, originalPolicy, sample } = violation;
  if (disposition === 'report') return undefined;
  if (effectiveDirective === TRUSTED_TYPES && sample.startsWith('Worker'))
    return `${TRUSTED_TYPES}. Use createWorker, with a TrustedScriptURL`;
  if (!WORKER_DIRECTIVES.includes(effectiveDirective) || !blockedURI.startsWith('blob')) return undefined;
  const present = originalPolicy.split(';').map((directive) => directive.trim().split(/\s/)[0].toLowerCase());
  const directive = WORKER_DIRECTIVES.find((name) => present.includes(name)) ?? effectiveDirective;
  return directive === 'worker-src'
    ? 'worker-src. Add blob: to that directive, or use createWorker'
    : `${directive}. Add "worker-src 'self' blob:" to the policy, or use createWorker`;
}

export function watchPolicy(): PolicyWatch {
  let timer: ReturnType<typeof setTimeout> | undefined;
  let settle: (reason?: string) => void;
  const refused = new Promise<string | undefined>((resolve) => (settle = resolve));
  const note = (event: Event): void => {
    const rule = describeRefusal(event as SecurityPolicyViolationEvent);
    if (rule) settle(`the Content Security Policy forbids the library's own worker by ${rule}`);
  };
  globalThis.addEventListener?.('securitypolicyviolation', note);
  return {
    refusal() {
      timer = setTimeout(settle, REPORT_MS, undefined);
      return refused;
    },
    stop() {
      clearTimeout(timer);
      globalThis.removeEventListener?.('securitypolicyviolation', note);
    },
  };
}
