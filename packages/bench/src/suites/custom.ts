import { builtPackage, builtProgram } from '../build';
import { measureJson } from '../measure';
import type { Options } from '../options';
import type { Contender } from '../outcome';
import type { CustomAnswer, Style } from '../programs/custom';
import { race } from '../race';
import { byTime } from '../scoring';

interface Rings {
  readonly name: string;
  readonly pigeons: number;
  /** The constraints from each variable to later ones of its ring, beyond the next. */
  readonly chords: number;
  readonly learning: boolean;
}

const CASES: readonly Rings[] = [
  { name: 'rings', pigeons: 10, chords: 0, learning: false },
  { name: 'rings with chords', pigeons: 10, chords: 2, learning: false },
  { name: 'rings, learning', pigeons: 12, chords: 0, learning: true },
  { name: 'rings with chords, learning', pigeons: 12, chords: 2, learning: true },
];

function written(style: Style, { timeLimit, build }: Options): Contender<Rings> {
  const program = builtProgram('custom', builtPackage(build));
  return {
    name: style,
    async run({ pigeons, chords, learning }) {
      const command = [...program, style, ...[pigeons, chords, learning, timeLimit].map(String)];
      const run = await measureJson<CustomAnswer>(command, timeLimit);
      const { status, conflicts } = run.printed;
      const fault = status === 'infeasible' || status === 'unknown' ? undefined : `answers ${status}`;
      return { ...run, finished: status === 'infeasible', answer: status, work: conflicts, fault };
    },
  };
}

export async function run(options: Options): Promise<void> {
  await race(options, {
    cases: CASES,
    ours: (side) => written('tuned', side),
    peers: () => [written('built in', options), written('plain', options)],
    scoring: byTime('conflicts'),
  });
}
