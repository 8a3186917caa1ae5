// PSPLIB projects, with one mode or several. The horizon, due date and tardiness cost play no part in the makespan.
import type { ResourceData, ScheduleProblem } from '../problem/types';
import { InstanceError, isNumber, type Line, MAX_RESOURCES, RecordReader } from './lines';
import { projectProblem, readMode, readSuccessors } from './project';

const SECTIONS = ['PROJECT INFORMATION', 'PRECEDENCE RELATIONS', 'REQUESTS/DURATIONS', 'RESOURCE AVAILABILITIES'];
const JOBS = 'jobs (incl. supersource/sink)';

const lettersOf = (text: string): string => text.toLowerCase().replace(/[^a-z]/g, '');

function beginsWith({ words }: Line, label: string): boolean {
  return !isNumber(words[0]) && lettersOf(words.join('')).startsWith(lettersOf(label));
}

/** Whether the lines bear a label that only PSPLIB files have. */
export function isPsplib(lines: readonly Line[]): boolean {
  return lines.some((line) => ['file with basedata', JOBS, SECTIONS[1]].some((label) => beginsWith(line, label)));
}

/** The number after the colon of a labelled line, if there is such a line. */
function setting(lines: readonly Line[], label: string, min: number, max?: number): number | undefined {
  const line = lines.findLast((candidate) => beginsWith(candidate, label) && candidate.words.join('').includes(':'));
  if (!line) return undefined;
  const [word] = line.words.join(' ').split(':')[1].trim().split(' ');
  const reader = new RecordReader([{ number: line.number, words: [word] }], line.number);
  return reader.record(`"${label}"`, () => reader.next('value', min, max));
}

function section(lines: readonly Line[], title: string, lastLine: number): RecordReader {
  const first = lines.findIndex((line) => beginsWith(line, title));
  if (first < 0) throw new InstanceError(lastLine, `the file ends without a section ${title}`);
  const rest = lines.slice(first + 1);
  const length = rest.findIndex((line) => SECTIONS.some((other) => beginsWith(line, other)));
  const rows = (length < 0 ? rest : rest.slice(0, length)).filter((line) => isNumber(line.words[0]));
  return new RecordReader(rows, (rows.at(-1) ?? lines[first]).number, length < 0 ? 'the file' : `section ${title}`);
}

function expectNumber(reader: RecordReader, what: string, expected: number): void {
  const found = reader.next(what);
  if (found !== expected) reader.fail(`is expected here, but the ${what} is ${found}`);
}

/** Reads a .sm or .mm file. */
export function readPsplib(lines: readonly Line[], lastLine: number): ScheduleProblem {
  const required = (label: string, min: number, max?: number): number => {
    const value = setting(lines, label, min, max);
    if (value === undefined) throw new InstanceError(lastLine, `the file ends without a line "${label} : N"`);
    return value;
  };
  const count = required(JOBS, 1);
  const renewable = required('renewable', 0, MAX_RESOURCES);
  const resourceCount = renewable + (setting(lines, 'nonrenewable', 0, MAX_RESOURCES) ?? 0);
  // Read only to refuse what cannot be honoured.
  setting(lines, 'doubly constrained', 0, 0);
  setting(lines, 'projects', 1, 1);

  const links = section(lines, SECTIONS[1], lastLine);
  const network = links.repeat(count, (i) =>
    links.record(`job ${i + 1} of ${count}`, () => {
      expectNumber(links, 'job number', i + 1);
      return {
        line: links.line,
        modeCount: links.next('number of modes', 1),
        successors: readSuccessors(links, count),
      };
    }),
  );
  links.finish(`the ${count} jobs that the header declares`);

  const requests = section(lines, SECTIONS[2], lastLine);
  const activities = network.map(({ line, modeCount, successors }, i) => {
    const modes = requests.repeat(modeCount, (mode) =>
      requests.record(`mode ${mode + 1} of job ${i + 1}`, () => {
        if (mode === 0) expectNumber(requests, 'job number', i + 1);
        expectNumber(requests, 'mode number', mode + 1);
        return readMode(requests, resourceCount);
      }),
    );
    return { line, modes, successors };
  });
  requests.finish(`the ${count} jobs that the header declares`);

  const resources =
    resourceCount === 0 ? [] : readResources(section(lines, SECTIONS[3], lastLine), renewable, resourceCount);
  const problem = projectProblem(activities, resources);
  const release = readRelease(lines, lastLine);
  return release === 0 ? problem : { ...problem, tasks: problem.tasks.map((task) => ({ ...task, release })) };
}

function readResources(reader: RecordReader, renewable: number, count: number): ResourceData[] {
  const amounts = reader.record('the list of availabilities', () =>
    reader.repeat(count, (i) => reader.next(`amount of resource ${i + 1}`)),
  );
  reader.finish('the list of availabilities');
  return amounts.map((amount, i) =>
    i < renewable
      ? { kind: 'renewable', name: `R${i + 1}`, capacity: amount }
      : { kind: 'consumable', name: `N${i - renewable + 1}`, stock: amount },
  );
}

function readRelease(lines: readonly Line[], lastLine: number): number {
  if (!lines.some((line) => beginsWith(line, SECTIONS[0]))) return 0;
  const reader = section(lines, SECTIONS[0], lastLine);
  return reader.record('the project', () => {
    reader.skip(2);
    const release = reader.next('release date');
    reader.skip(3);
    return release;
  });
}
