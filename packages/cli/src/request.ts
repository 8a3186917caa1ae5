import type { SolveResult } from '@tautline/model';
import { MOST_WORKERS } from '@tautline/parallel';
import { INSTANCE_FORMATS, type InstanceFormat } from '@tautline/scheduling';
import { numberOption, parseArguments, UsageError } from './command';

/** What `tautline solve` was asked to do. */
export interface SolveRequest {
  readonly file: string;
  /** Counted from the start of the process. */
  readonly timeLimitMs?: number;
  readonly seed?: number;
  /** Absent for a search on the main thread. */
  readonly workers?: number;
  readonly module?: string;
  readonly json: boolean;
  readonly gantt?: string;
  /** Which instance of a file that holds several, from 1. */
  readonly instance?: number;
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
      workers: { type: 'string' },
      seed: { type: 'string' },
      module: { type: 'string' },
      json: { type: 'boolean' },
      gantt: { type: 'string' },
      format: { type: 'string' },
      instance: { type: 'string' },
    },
  });
  if (positionals.length !== 1) throw new UsageError(`solve takes one file, not ${positionals.length}`);
  const format = FORMATS.find((known) => known === values.format);
  if (values.format !== format) throw new UsageError(`--format takes ${FORMATS.join(', ')}, not "${values.format}"`);
  const seconds = numberOption('time-limit', values['time-limit'], 'a number of seconds', (n) => n >= 0);
  const isCount = (n: number): boolean => Number.isInteger(n) && n >= 1 && n <= MOST_WORKERS;
  const isPlace = (n: number): boolean => Number.isInteger(n) && n >= 1 && n <= 1e15;
  const workers = numberOption('workers', values.workers, `a whole number from 1 to ${MOST_WORKERS}`, isCount);
  return {
    file: positionals[0],
    timeLimitMs: seconds === undefined ? undefined : seconds * 1000,
    seed: numberOption('seed', values.seed, 'a whole number', Number.isSafeInteger),
    workers: workers === 1 ? undefined : workers,
    module: values.module,
    json: values.json ?? false,
    gantt: values.gantt,
    format,
    instance: numberOption('instance', values.instance, 'a whole number from 1', isPlace),
  };
}

/** What is left of the time limit. */
export function remainingMs({ timeLimitMs }: SolveRequest): number | undefined {
  return timeLimitMs === undefined ? undefined : Math.max(0, timeLimitMs - performance.now());
}

/** How a solve ended. */
export type Outcome = Pick<SolveResult, 'status'>;
