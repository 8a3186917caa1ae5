/** How many conflicts each run of a restarting search may take. */
export interface Restarts {
  /** Run i takes `scale` times: 1, i, base^(i - 1), or the i-th term of 1, 1, 2, 1, 1, 2, 4, ... */
  readonly kind: 'constant' | 'linear' | 'geometric' | 'luby';
  /** The conflicts of the first run. */
  readonly scale: number;
  /** The growth of 'geometric'; 1.5 unless given. */
  readonly base?: number;
}

function luby(run: number): number {
  let rest = run;
  for (;;) {
    const half = 2 ** (31 - Math.clz32(rest));
    if (rest === 2 * half - 1) return half;
    rest -= half - 1;
  }
}

/** The conflicts of a run, counted from 1. */
export function runLength(restarts: Restarts | undefined, run: number): number {
  if (restarts === undefined) return Infinity;
  const { kind, scale, base = 1.5 } = restarts;
  if (kind === 'luby') return scale * luby(run);
  if (kind === 'geometric') return Math.ceil(scale * base ** (run - 1));
  // Even constant runs grow, very slowly, or a search that forgets would never end.
  return kind === 'linear' ? scale * run : scale + (run >> 4);
}
