import { INSTANCE_FORMATS, type InstanceFormat } from '@tautline/scheduling';
import { numberOption, parseArguments, UsageError } from './command';

/** What `tautline solve` was asked to do. */
export interface SolveRequest {
  readonly file: string;
  /** Counted from the start of the process. */
  readonly timeLimitMs?: number;
  readonly seed?: number;
  readonly json: boolean;
  readonly gantt?: string;
  readonly format?: InstanceFormat | 'flatzinc';
}

/** The values of `--format`. */
export const FORMATS = [...INSTANCE_FORMATS, 'flatzinc'] as const;

/** Reads the arguments of `tautline solve`. */
export function parseRequest(args: string[]): SolveRequest {
  const { values, positionals } = parseArguments({
    args,
    allowPositionals: true,
    options: {
      'time-limit': { type: 'string' },
      seed: { type: 'string' },
      json: { type: 'boolean' },
      gantt: { type: 'string' },
      format: { type: 'string' },
    },
  });
  if (positionals.length !== 1) throw new UsageError(`solve takes one file, not ${positionals.length}`);
  const format = FORMATS.find((known) => known === values.format);
  if (values.format !== format) throw new UsageError(`--format takes ${FORMATS.join(', ')}, not "${values.format}"`);
  const seconds = numberOption('time-limit', values['time-limit'], 'a number of seconds', (n) => n >= 0);
  return {
    file: positionals[0],
    timeLimitMs: seconds === undefined ? undefined : seconds * 1000,
    seed: numberOption('seed', values.seed, 'a whole number', Number.isSafeInteger),
    json: values.json ?? false,
    gantt: values.gantt,
    format,
  };
}

/** What is left of the time limit. */
export function remainingMs({ timeLimitMs }: SolveRequest): number | undefined {
  return timeLimitMs === undefined ? undefined : Math.max(0, timeLimitMs - performance.now());
}
