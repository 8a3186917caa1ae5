import { spawn, spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { scratchFile } from './files';

/** One process from start to exit. */
export interface Measurement {
  readonly seconds: number;
  /** User and system time of all threads. NaN without GNU time. */
  readonly cpuSeconds: number;
  /** Peak resident memory in MB of 2^20 bytes. NaN without GNU time. */
  readonly peakMb: number;
  readonly stdout: string;
  readonly stderr: string;
  /** Null when a signal ended it. */
  readonly exitCode: number | null;
  /** Whether it ran so far past its time limit that it had to be stopped. */
  readonly overran: boolean;
}

const GRACE_SECONDS = 10;
const KILL_AFTER_MS = 2000;

let gnuTime: string | null | undefined;

/** Node cannot read a child's resource usage, so GNU time does. */
function findGnuTime(): string | null {
  if (gnuTime !== undefined) return gnuTime;
  gnuTime = ['time', 'gtime'].find((name) => /GNU/.test(String(spawnSync(name, ['--version']).stdout))) ?? null;
  if (gnuTime === null) console.error('GNU time is not installed: CPU time and peak memory are left out.');
  return gnuTime;
}

function readUsage(file: string): Pick<Measurement, 'cpuSeconds' | 'peakMb'> {
  const text = findGnuTime() === null ? '' : readFileSync(file, 'utf8');
  const [, user, system, kilobytes] = (/^usage (\S+) (\S+) (\d+)$/m.exec(text) ?? []).map(Number);
  return { cpuSeconds: user + system, peakMb: kilobytes / 1024 };
}

let measured = 0;

/** Runs a command that is meant to keep `timeLimit` seconds by itself, and stops it if it does not. */
export function measure(command: readonly string[], timeLimit: number): Promise<Measurement> {
  const usageFile = scratchFile(`usage-${measured++}`);
  const time = findGnuTime();
  const [program, ...args] = time === null ? command : [time, '-f', 'usage %U %S %M', '-o', usageFile, ...command];
  const started = performance.now();
  // A group of its own, so that a signal reaches the solver behind GNU time.
  const child = spawn(program, args, { detached: true, stdio: ['ignore', 'pipe', 'pipe'] });
  const signalGroup = (signal: NodeJS.Signals): void => {
    if (child.pid !== undefined && child.exitCode === null && child.signalCode === null) {
      process.kill(-child.pid, signal);
    }
  };
  const kill = (): void => signalGroup('SIGKILL');
  process.on('exit', kill);

  let overran = false;
  let timer = setTimeout(
    () => {
      overran = true;
      signalGroup('SIGINT');
      timer = setTimeout(kill, KILL_AFTER_MS);
    },
    (timeLimit + GRACE_SECONDS) * 1000,
  );

  let stdout = '';
  let stderr = '';
  child.stdout.setEncoding('utf8').on('data', (text: string) => {
    stdout += text;
  });
  child.stderr.setEncoding('utf8').on('data', (text: string) => {
    stderr += text;
  });
  return new Promise((resolve, reject) => {
    child.on('error', reject);
    child.on('close', (exitCode) => {
      const seconds = (performance.now() - started) / 1000;
      clearTimeout(timer);
      process.off('exit', kill);
      resolve({ seconds, ...readUsage(usageFile), stdout, stderr, exitCode, overran });
    });
  });
}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

/** The most telling line of what a failed process wrote. */
export function complaint({ stdout, stderr }: { stdout: string; stderr: string }): string {
  const lines = `${stdout}\n${stderr}`.split('\n').filter((line) => line.trim() !== '');
  return (lines.find((line) => /error(?!=)/i.test(line)) ?? lines.at(-1) ?? 'no output').trim().slice(0, 200);
}

/** Measures a command that prints one JSON value, and reads it. Throws if it prints none. */
export async function measureJson<Answer>(
  command: readonly string[],
  timeLimit: number,
): Promise<Measurement & { readonly printed: Answer }> {
  const run = await measure(command, timeLimit);
  try {
    return { ...run, printed: JSON.parse(run.stdout) };
  } catch {
    throw new Error(run.overran ? `still running after ${run.seconds.toFixed(0)} s` : complaint(run));
  }
}

/** Runs a step that is not timed and returns its standard output. Throws if it fails. */
export function execute([program, ...args]: readonly string[], options: { cwd?: string; input?: string } = {}): string {
  const result = spawnSync(program, args, { ...options, encoding: 'utf8', maxBuffer: 2 ** 30 });
  if (result.error) throw new Error(`cannot run ${program}: ${result.error.message}`);
  if (result.status !== 0) throw new Error(`${[program, ...args].join(' ')} failed:\n${result.stderr.slice(-2000)}`);
  return result.stdout;
}
