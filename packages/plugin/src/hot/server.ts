import { readFileSync } from 'node:fs';
import type MagicString from 'magic-string';
import type { DevEnvironment, EnvironmentModuleNode, HotUpdateOptions } from 'vite';
import { isDependency } from '../files.js';
import type { Resolve } from '../namespaces.js';
import { instrument, RUNTIME } from './instrument.js';
import { EDIT_EVENT, type Edit, REPLY_EVENT, type Reply } from './outline.js';

const RUNTIME_ID = `\0${RUNTIME}`;
const CHANNEL_ID = `${RUNTIME_ID}-channel`;

/** Naming `import.meta.hot` loads Vite's client, which workers and worklets are better off without. */
const CONNECTION = `if (globalThis.document) import("${RUNTIME}-channel").then(({ hot }) => connect(hot));`;

/** A page that failed to load has nothing to reply with. After this many milliseconds, Vite takes the edit. */
const REPLY_DEADLINE = 2000;

const PLAIN_SCRIPT = /^[^?]*\.m?[jt]sx?$/;
const STYLE_SHEET = /\.(css|less|s[ac]ss|styl|stylus|p(ost)?css|sss)(\?|$)/;

/** The dev server's half of hot swapping. It offers each edit to the open pages before Vite acts on it. */
export class HotServer {
  /** The latest version of each module, or why that does not parse. */
  private readonly versions = new Map<string, Pick<Edit, 'outline' | 'code'> | SyntaxError>();
  private serial = 0;
  /** By serial, until the deadline: the edits that have no reply, and the updates that replies have asked for. */
  private readonly unanswered = new Set<number>();
  private readonly updated = new Map<number, Set<string>>();

  listen(environment: DevEnvironment): void {
    environment.hot.on(REPLY_EVENT, (reply: Reply) => this.update(environment, reply));
  }

  resolveId(source: string): string | undefined {
    return source === RUNTIME || `\0${source}` === CHANNEL_ID ? `\0${source}` : undefined;
  }

  load(id: string): string | undefined {
    if (id === CHANNEL_ID) return 'export const hot = import.meta.hot;';
    if (id !== RUNTIME_ID) return undefined;
    return `${readFileSync(new URL('./plugin-page.js', import.meta.url), 'utf8')}\n${CONNECTION}\n`;
  }

  async transform(
    code: string,
    id: string,
    records: MagicString | undefined,
    resolve: Resolve,
  ): Promise<MagicString | undefined> {
    if (isDependency(id)) return records;
    const wasKnown = this.versions.has(id);
    try {
      const result = await instrument(code, id, records, resolve);
      if (result) this.versions.set(id, { outline: result.outline, code: result.code });
      else this.versions.delete(id);
      return result?.edits ?? records;
    } catch (error) {
      // Generated code can nest more deeply than the stack allows, and a browser may know syntax that acorn does not.
      if (!(error instanceof SyntaxError || error instanceof RangeError)) throw error;
      if (wasKnown && error instanceof SyntaxError) this.versions.set(id, new SyntaxError(`${id}: ${error.message}`));
      else this.versions.delete(id);
      return records;
    }
  }

  /** Returns the modules that are left to Vite. An error that it throws appears in Vite's overlay. */
  async offer(
    environment: DevEnvironment,
    { type, modules, read }: HotUpdateOptions,
  ): Promise<EnvironmentModuleNode[] | undefined> {
    const module = modules.find(({ id }) => id && PLAIN_SCRIPT.test(id) && this.versions.has(id));
    if (type === 'delete' || !module?.id) return undefined;
    // Some editors empty a file before they write it, and this waits for the rest.
    await read();
    await environment.transformRequest(module.url);
    const { id } = module;
    const version = this.versions.get(id);
    if (version instanceof SyntaxError) throw version;
    if (!version) return undefined;
    const serial = ++this.serial;
    this.unanswered.add(serial);
    setTimeout(() => {
      if (this.unanswered.has(serial)) this.update(environment, { serial, update: [id] });
      this.updated.delete(serial);
    }, REPLY_DEADLINE).unref();
    environment.hot.send(EDIT_EVENT, { serial, ...version, exposed: this.exposed(environment) } satisfies Edit);
    return modules.filter((other) => other !== module);
  }

  private update(environment: DevEnvironment, { serial, update }: Reply): void {
    this.unanswered.delete(serial);
    // Several tabs ask for the same update.
    const done = this.updated.get(serial) ?? new Set();
    this.updated.set(serial, done);
    for (const id of update) {
      const module = done.has(id) ? undefined : environment.moduleGraph.getModuleById(id);
      done.add(id);
      if (module) void environment.reloadModule(module);
    }
  }

  private exposed({ moduleGraph }: DevEnvironment): string[] {
    const isUnknown = ({ id, type }: EnvironmentModuleNode): boolean =>
      !!id && type === 'js' && !STYLE_SHEET.test(id) && !this.versions.has(id);
    return [...this.versions.keys()].filter((id) =>
      [...(moduleGraph.getModuleById(id)?.importers ?? [])].some(isUnknown),
    );
  }
}
