import type { Options } from '../options';

export interface Suite {
  readonly name: string;
  readonly about: string;
  /** In seconds for each run, if it is not the usual one. */
  readonly timeLimit?: number;
  load(): Promise<{ run(options: Options): Promise<void> }>;
}

/** Every suite, in the order in which they run. */
export const SUITES: readonly Suite[] = [
  { name: 'yardstick', about: 'job shops proved, beside a single-purpose solver', load: () => import('./yardstick') },
  { name: 'prove', about: 'schedules proved optimal, beside CP-SAT', load: () => import('./prove') },
  { name: 'large', about: 'the best schedule within the limit, beside CP-SAT', load: () => import('./large') },
  { name: 'workers', about: 'two workers beside one, on prove and large', load: () => import('./workers') },
  { name: 'scale', about: 'a first schedule for thousands of tasks', load: () => import('./scale') },
  {
    name: 'everyday',
    about: 'models as developers first write them, beside native CP-SAT',
    timeLimit: 10,
    load: () => import('./everyday'),
  },
  {
    name: 'shops',
    about: 'set-ups, lags, calendars and lateness, against the best known',
    timeLimit: 10,
    load: () => import('./shops'),
  },
  {
    name: 'plants',
    about: '20 000 operations, and new plans after a disruption',
    timeLimit: 10,
    load: () => import('./plants'),
  },
  { name: 'challenge', about: 'MiniZinc Challenge instances, among the entrants', load: () => import('./challenge') },
  { name: 'free', about: 'MiniZinc models with any search', load: () => import('./free') },
  { name: 'annotated', about: 'MiniZinc models with their own search, no learning', load: () => import('./annotated') },
  { name: 'api', about: 'the TypeScript API with default settings, beside Gecode', load: () => import('./api') },
  { name: 'spellings', about: 'one problem written in several ways', timeLimit: 5, load: () => import('./spellings') },
  { name: 'custom', about: "a user's x <= y, beside the built-in one", load: () => import('./custom') },
  { name: 'embedding', about: 'size, start-up, edits, memory and stops', load: () => import('./embedding') },
  { name: 'load', about: 'reading 50 MB of FlatZinc, beside Gecode', load: () => import('./load') },
  { name: 'wake-ups', about: 'what is saved when holes wake no bounds propagator', load: () => import('./wake-ups') },
  { name: 'lp', about: 'root solves and re-solves of the simplex, beside HiGHS', load: () => import('./lp') },
];
