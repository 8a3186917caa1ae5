import { resolve } from 'node:path';
import { parseArgs } from 'node:util';

/** What the command line asks for. */
export interface Options {
  readonly suites: readonly string[];
  /** The folder that holds `data/` and `tools/`. */
  readonly data: string;
  /** Matches the names of the cases to run. */
  readonly only: RegExp;
  /** In seconds, for each run. */
  readonly timeLimit: number;
  readonly seed: number | undefined;
  /** The `.msc` files given with `--peer`. */
  readonly peerConfigs: readonly string[];
  readonly runPeers: boolean;
  readonly runOurs: boolean;
  readonly help: boolean;
}

export const USAGE = `usage: npm run bench -- [SUITE...] [OPTION...]

  --data DIR        the folder that holds data/ and tools/ (default ../shared)
  --only REGEX      run only the cases whose name matches
  --time-limit S    seconds for each run (default 20)
  --seed N          Tautline's seed (default: the solver's own)
  --peer PATH.msc   a MiniZinc solver to run in free (in place of Gecode) and annotated (beside it); may be repeated
  --no-peers        run Tautline alone
  --peers-only      run the peers alone`;

/** Reads the command line, and throws at anything it does not know. */
export function parseOptions(args: string[]): Options {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: {
      data: { type: 'string', default: '../shared' },
      only: { type: 'string', default: '' },
      'time-limit': { type: 'string', default: '20' },
      seed: { type: 'string' },
      peer: { type: 'string', multiple: true, default: [] },
      'no-peers': { type: 'boolean', default: false },
      'peers-only': { type: 'boolean', default: false },
      help: { type: 'boolean', short: 'h', default: false },
    },
  });
  const timeLimit = Number(values['time-limit']);
  if (!(timeLimit > 0 && Number.isFinite(timeLimit))) {
    throw new Error(`--time-limit takes a positive number of seconds, not "${values['time-limit']}"`);
  }
  if (values.seed !== undefined && !/^\d+$/.test(values.seed)) {
    throw new Error(`--seed takes a whole number, not "${values.seed}"`);
  }
  if (values['no-peers'] && values['peers-only']) throw new Error('--no-peers and --peers-only leave nothing to run');
  return {
    suites: positionals,
    data: resolve(values.data),
    only: new RegExp(values.only),
    timeLimit,
    seed: values.seed === undefined ? undefined : Number(values.seed),
    peerConfigs: values.peer.map((path) => resolve(path)),
    runPeers: !values['no-peers'],
    runOurs: !values['peers-only'],
    help: values.help,
  };
}
