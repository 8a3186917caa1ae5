import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { parseArgs } from 'node:util';

/** How to run one suite. */
export interface Options {
  readonly suite: string;
  /** The folder that holds `data/` and `tools/`. */
  readonly data: string;
  /** Matches the names of the cases to run. */
  readonly only: RegExp;
  /** In seconds, for each run. */
  readonly timeLimit: number;
  readonly seed: number | undefined;
  /** Tautline's threads, in the suites of documents. */
  readonly workers: number;
  /** The `dist` folder of the build to measure, if that is not the work tree. */
  readonly build: string | undefined;
  /** The `dist` folder of a build to compare with. */
  readonly baseline: string | undefined;
  /** The `.msc` files given with `--peer`. */
  readonly peerConfigs: readonly string[];
  /** The shell command that solves a model document with native CP-SAT. */
  readonly cpSat: string | undefined;
  /** The file to write the outcomes to. */
  readonly save: string | undefined;
  /** Files of saved outcomes to compare with. */
  readonly versus: readonly string[];
  readonly runPeers: boolean;
  readonly runOurs: boolean;
}

/** What the command line asks for. */
export interface CommandLine extends Omit<Options, 'suite' | 'timeLimit'> {
  readonly suites: readonly string[];
  /** Each suite has its own unless this is given. */
  readonly timeLimit: number | undefined;
  readonly help: boolean;
}

export const USAGE = `usage: npm run bench -- [SUITE...] [OPTION...]

  --data DIR        the folder that holds data/ and tools/ (default ../shared)
  --only REGEX      run only the cases whose name matches
  --time-limit S    seconds for each run (default 20, and 10 in everyday and shops)
  --seed N          Tautline's seed (default: the solver's own)
  --workers N       Tautline's threads in everyday and shops (default 1)
  --build DIST      measure the build in this dist folder (default: build the work tree)
  --baseline DIST   run the build in this dist folder as a peer
  --peer PATH.msc   a MiniZinc solver to run in challenge, free (in place of Gecode) and annotated (beside it);
                    may be repeated
  --cp-sat COMMAND  native CP-SAT for everyday, run as COMMAND FILE.json.gz SECONDS WORKERS: see docs/performance.md
  --save FILE       write the outcomes to a file, case by case
  --versus FILE     take the solvers in such a file as peers, without running them; may be repeated
  --no-peers        run Tautline alone
  --peers-only      run the peers alone

--baseline and --versus take the place of a suite's own peers, unless --peer or --cp-sat is given too.`;

function distFolder(flag: string, path: string | undefined): string | undefined {
  if (path === undefined) return undefined;
  const dist = resolve(path);
  const missing = [join(dist, 'index.js'), join(dirname(dist), 'package.json')].find((file) => !existsSync(file));
  if (missing) throw new Error(`${flag} takes the dist folder of a built Tautline package, but ${missing} is missing`);
  return dist;
}

/** Reads the command line, and throws at anything it does not know. */
export function parseOptions(args: string[]): CommandLine {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: {
      data: { type: 'string', default: '../shared' },
      only: { type: 'string', default: '' },
      'time-limit': { type: 'string' },
      seed: { type: 'string' },
      workers: { type: 'string', default: '1' },
      build: { type: 'string' },
      baseline: { type: 'string' },
      peer: { type: 'string', multiple: true, default: [] },
      'cp-sat': { type: 'string' },
      save: { type: 'string' },
      versus: { type: 'string', multiple: true, default: [] },
      'no-peers': { type: 'boolean', default: false },
      'peers-only': { type: 'boolean', default: false },
      help: { type: 'boolean', short: 'h', default: false },
    },
  });
  const timeLimit = values['time-limit'] === undefined ? undefined : Number(values['time-limit']);
  if (timeLimit !== undefined && !(timeLimit > 0 && Number.isFinite(timeLimit))) {
    throw new Error(`--time-limit takes a positive number of seconds, not "${values['time-limit']}"`);
  }
  if (values.seed !== undefined && !/^\d+$/.test(values.seed)) {
    throw new Error(`--seed takes a whole number, not "${values.seed}"`);
  }
  if (!/^[1-9]\d*$/.test(values.workers)) {
    throw new Error(`--workers takes a whole number from 1, not "${values.workers}"`);
  }
  if (values['no-peers'] && values['peers-only']) throw new Error('--no-peers and --peers-only leave nothing to run');
  const save = values.save === undefined ? undefined : resolve(values.save);
  const versus = values.versus.map((path) => resolve(path));
  if (save !== undefined && versus.includes(save))
    throw new Error(`--save would overwrite ${save}, which --versus reads`);
  return {
    suites: positionals,
    data: resolve(values.data),
    only: new RegExp(values.only),
    timeLimit,
    seed: values.seed === undefined ? undefined : Number(values.seed),
    workers: Number(values.workers),
    build: distFolder('--build', values.build),
    baseline: distFolder('--baseline', values.baseline),
    peerConfigs: values.peer.map((path) => resolve(path)),
    cpSat: values['cp-sat'],
    save,
    versus,
    runPeers: !values['no-peers'],
    runOurs: !values['peers-only'],
    help: values.help,
  };
}
