// PSPLIB projects, with one mode or several. The horizon, due date and tardiness cost play no part in the makespan.
import type { ResourceData, ScheduleProblem } from '../problem/types';
import { InstanceError, isNumber, type Line, lettersOf } from './lines';
import { MAX_RESOURCES, projectProblem, readAmounts, readModes, readSuccessors, resourcesOf } from './project';
import { MAX_TASK_MODES, RecordReader } from './records';

const SECTIONS = ['PROJECT INFORMATION', 'PRECEDENCE RELATIONS', 'REQUESTS/DURATIONS', 'RESOURCE AVAILABILITIES'];
const JOBS = 'jobs (incl. supersource/sink)';

/** A test of whether a line begins with one of the labels. */
function labelled(...labels: string[]): (line: Line) => boolean {
  const letters = labels.map(lettersOf);
  return ({ label }) => letters.some((start) => label.startsWith(start));
}

/** Whether the lines bear a label that only PSPLIB files have. */
export function isPsplib(lines: readonly Line[]): boolean {
  return lines.some(labelled('file with basedata', JOBS, SECTIONS[1]));
}

/** The number after the colon of a labelled line, if there is such a line. */
function setting(lines: readonly Line[], label: string, min: number, max?: number): number | undefined {
  const line = lines.filter(labelled(label)).findLast(({ words }) => words.some((word) => word.includes(':')));
  if (!line) return undefined;
  const [word] = line.words.join(' ').split(':', 2)[1].trim().split(' ', 1);
  const reader = new RecordReader([{ number: line.number, words: [word] }], line.number);
  return reader.record(`"${label}"`, () => reader.next('value', min, max));
}

function section(lines: readonly Line[], title: string, lastLine: number): RecordReader {
  const first = lines.findIndex(labelled(title));
  if (first < 0) throw new InstanceError(lastLine, `the file ends without a section ${title}`);
  const rest = lines.slice(first + 1);
  const length = rest.findIndex(labelled(...SECTIONS));
  const rows = (length < 0 ? rest : rest.slice(0, length)).filter((line) => isNumber(line.words[0]));
  return new RecordReader(rows, (rows.at(-1) ?? lines[first]).number, length < 0 ? 'the file' : `section ${title}`);
}

/** Reads a .sm or .mm file. */
export function readPsplib(lines: readonly Line[], lastLine: number): ScheduleProblem {
  const second = lines.filter(labelled(SECTIONS[1]))[1];
  if (second) throw new InstanceError(second.number, 'a second project is here, but a PSPLIB file holds only one');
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
      links.expect('job number', i + 1);
      return {
        line: links.line,
        modeCount: links.next('number of modes', 1, MAX_TASK_MODES),
        successors: readSuccessors(links, count),
      };
    }),
  );
  links.finish(`the ${count} jobs that the header declares`);

  const requests = section(lines, SECTIONS[2], lastLine);
  const activities = network.map(({ line, modeCount, successors }, i) => ({
    line,
    modes: readModes(requests, 'job', i + 1, modeCount, resourceCount),
    successors,
  }));
  requests.finish(`the ${count} jobs that the header declares`);

  const resources =
    resourceCount === 0 ? [] : readResources(section(lines, SECTIONS[3], lastLine), renewable, resourceCount);
  const problem = projectProblem(activities, resources);
  const release = readRelease(lines, lastLine);
  return release === 0 ? problem : { ...problem, tasks: problem.tasks.map((task) => ({ ...task, release })) };
}

function readResources(reader: RecordReader, renewable: number, count: number): ResourceData[] {
  const amounts = readAmounts(reader, count);
  reader.finish('the list of capacities');
  return resourcesOf(amounts, renewable);
}

function readRelease(lines: readonly Line[], lastLine: number): number {
  if (!lines.some(labelled(SECTIONS[0]))) return 0;
  const reader = section(lines, SECTIONS[0], lastLine);
  return reader.record('the project', () => {
    reader.skip(2);
    const release = reader.next('release date');
    reader.skip(3);
    return release;
  });
}
