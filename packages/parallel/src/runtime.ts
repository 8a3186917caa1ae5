/** A longer delay overflows, and its timer fires at once. */
export const LONGEST_DELAY_MS = 2 ** 31 - 1;

/** Whether this runs on Node, or on a runtime that stands in for it, rather than in a page. */
export function isNode(): boolean {
  return typeof process === 'object' && typeof process.versions?.node === 'string';
}

/** Imports a module out of the sight of bundlers, so that one for browsers meets nothing that needs Node. */
export function importAtRuntime<Module>(specifier: string): Promise<Module> {
  return import(/* @vite-ignore */ /* webpackIgnore: true */ specifier);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function pause(delayMs: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, delayMs));
}
