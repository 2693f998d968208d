// An engine reserves addresses for all that a growable memory may become. It survives a refusal of those, but aborts the
// process when it later finds none for its own heap or for a thread. So a reservation must leave some.

interface Host {
  readonly process?: { getBuiltinModule?(name: string): { readFileSync(path: string, encoding: string): string } };
  readonly navigator?: { readonly userAgent?: string; readonly deviceMemory?: number };
}

const MIB = 2 ** 20;
/** No reservation may leave less than this. */
export const LEAST_LEFT: number = 128 * MIB;
/** A heap's share is reckoned without this much, which is for JavaScript's objects and for workers. */
const SET_ASIDE = 512 * MIB;
const SMALLEST_SHARE = 4 * MIB;
/** A share below this is worth a garbage collection. */
const POOR_SHARE = 64 * MIB;
const PHONE_SHARE = 512 * MIB;

let limit: number | undefined;

/** The text of one of Linux's files about this process, or '' where there is none to read. */
export function readSystemFile(path: string): string {
  // Deno would stop to ask the user for permission.
  if ('Deno' in globalThis) return '';
  try {
    return (globalThis as Host).process?.getBuiltinModule?.('node:fs').readFileSync(path, 'utf8') ?? '';
  } catch {
    return '';
  }
}

/** The bytes that the process may still reserve under `ulimit -v`, or `Infinity` if no limit is known. */
export function addressSpaceLeft(): number {
  limit ??= Number(/^Max address space +(\d+)/m.exec(readSystemFile('/proc/self/limits'))?.[1] ?? Infinity);
  if (limit === Infinity) return limit;
  return limit - 1024 * Number(/^VmSize:\s+(\d+)/m.exec(readSystemFile('/proc/self/status'))?.[1] ?? 0);
}

/** Frees the addresses of dropped memories: an engine collects its garbage before it refuses a reservation. */
export function reclaimAddressSpace(): void {
  try {
    Reflect.construct(ArrayBuffer, [0, { maxByteLength: addressSpaceLeft() + LEAST_LEFT }]);
  } catch {}
}

/** A browser tells nothing of its address space, so the kind of device stands in for it. */
function deviceShare(): number {
  const { userAgent = '', deviceMemory = Infinity } = (globalThis as Host).navigator ?? {};
  // Browsers round the memory, in GiB, and most report no more than 8.
  if (deviceMemory < 8) return (deviceMemory * 1024 * MIB) / 4;
  return /Mobi|Android/.test(userAgent) ? PHONE_SHARE : Infinity;
}

/** How much a heap may reserve, or 0 if nothing can be spared. A size that the program `chose` may take more. */
export function shareOfAddressSpace(bytes: number, chose: boolean): number {
  const share = (): number => {
    const left = addressSpaceLeft();
    const fair = chose ? left - SET_ASIDE : Math.min((left - SET_ASIDE) / 3, deviceShare());
    return left < LEAST_LEFT + 2 * SMALLEST_SHARE ? 0 : Math.min(bytes, Math.max(fair, SMALLEST_SHARE));
  };
  if (share() < Math.min(bytes, POOR_SHARE)) reclaimAddressSpace();
  return share();
}
