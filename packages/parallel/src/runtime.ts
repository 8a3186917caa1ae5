/** A longer delay overflows, and its timer fires at once. */
export const LONGEST_DELAY_MS = 2 ** 31 - 1;
const SLICE_MS = 14;

export type Timer = ReturnType<typeof setTimeout>;

/** Whether this runs on Node, or on a runtime that stands in for it, rather than in a page. */
export function isNode(): boolean {
  return typeof process === 'object' && typeof process.versions?.node === 'string';
}

/** Imports a module out of the sight of bundlers, so that one for browsers meets nothing that needs Node. */
export function importAtRuntime<Module>(specifier: string): Promise<Module> {
  return import(/* @vite-ignore */ /* webpackIgnore: true */ specifier);
}

/** As `importAtRuntime`, for a part of Node or a CommonJS package. It prefers `require`: Jest has no `import()`. */
export async function loadAtRuntime<Module>(name: string): Promise<Module> {
  const commonJs = typeof module === 'object' ? module : undefined;
  try {
    if (commonJs?.require !== undefined) return commonJs.require(name);
  } catch {
    // It may be another file's `module`, as under `node -e`, and look in other folders.
  }
  return importAtRuntime(name);
}

/** Under Jest, the errors of Node itself are not instances of `Error`. */
export function messageOf(error: unknown): string {
  const message = (error as Partial<Error> | undefined)?.message;
  return typeof message === 'string' ? message : String(error);
}

export function pause(delayMs: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, delayMs));
}

/** Gives a function for a long loop to await. It lets the event loop have a turn once a slice of time is over. */
export function slicer(): () => Promise<void> {
  let sliceEnd = performance.now() + SLICE_MS;
  return async () => {
    if (performance.now() < sliceEnd) return;
    await pause(0);
    sliceEnd = performance.now() + SLICE_MS;
  };
}

/** As `setTimeout`, but a delay that is too long for it never ends. */
export function after(delayMs: number, action: () => void): Timer | undefined {
  return delayMs <= LONGEST_DELAY_MS ? setTimeout(action, Math.max(0, delayMs)) : undefined;
}
