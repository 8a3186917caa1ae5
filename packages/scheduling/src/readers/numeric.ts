// The formats that hold nothing but numbers, and so can be told apart only by trying them.
import type { ScheduleProblem } from '../problem/types';
import { type InstanceFormat, TITLES } from './formats';
import { InstanceError, type Line, pastLimit } from './lines';
import { readPatterson } from './patterson';
import { type Instance, RecordReader } from './records';
import { inAnyOrder, isClassicShop, readFlexibleJobShop, readJobShop } from './shops';
import { type Captions, hasOpenShopBound, readFlowShop, readOpenShop, readTaillard } from './taillard';

export type NumericFormat = Exclude<InstanceFormat, 'psplib' | 'rcpsp-max'>;

/** The lines of numbers in a file, of which there is at least one, and what else is known of it. */
export interface NumericFile {
  readonly data: readonly Line[];
  readonly lastLine: number;
  readonly captions: Captions;
  /** The format that its extension stands for. */
  readonly named?: InstanceFormat;
}

/** A file as one format reads it. */
export interface Reading {
  readonly format: InstanceFormat;
  readonly instances: readonly Instance[];
}

interface Fit extends Reading {
  readonly first: ScheduleProblem;
}

const MAX_INSTANCES = 10_000;

const READERS: Readonly<Record<NumericFormat, (reader: RecordReader, captions: Captions) => Instance>> = {
  'job-shop': readJobShop,
  flexible: readFlexibleJobShop,
  patterson: readPatterson,
  taillard: readTaillard,
  'open-shop': readOpenShop,
  'flow-shop': readFlowShop,
};

/** Reads the file in the format given, or else in the one that it can only be meant to have. */
export function readNumeric(file: NumericFile, format?: NumericFormat): Reading {
  const candidates = candidatesFor(file, format);
  const attempts = candidates.map((candidate) => attempt(file, candidate));
  const fits = attempts.filter((result): result is Fit => !(result instanceof InstanceError));
  const failureOf = (wanted?: InstanceFormat): InstanceError | undefined =>
    attempts.find((result, i): result is InstanceError => candidates[i] === wanted && result instanceof InstanceError);
  if (fits.length === 0) {
    if (!format) refuseFlowShop(file);
    const hint = format ?? file.named;
    const likely = likelyFormat(file);
    throw failureOf(likely === 'taillard' && hint === 'job-shop' ? likely : hint) ?? failureOf(likely) ?? attempts[0];
  }
  const choice =
    choose(fits, format ?? file.named) ??
    refuseAsAmbiguous(
      file,
      fits.map((fit) => fit.format),
    );
  if (format) return choice;
  if (choice.format === 'taillard') return jobShopOrOpenShop(file, choice);
  // Two matrices with a slip in them can pass for a job shop that wraps each job over two lines.
  const slip = failureOf('taillard');
  if (slip && choice.format !== file.named && isMatrices(file) && !isClassic(choice)) {
    slip.message += `. If it is ${TITLES[choice.format]} ("${choice.format}") with wrapped lines, name its format`;
    throw slip;
  }
  return choice;
}

function candidatesFor({ captions }: NumericFile, format?: NumericFormat): NumericFormat[] {
  if (format && format !== 'job-shop') return [format];
  if (captions.machinesFirst !== undefined) return ['taillard'];
  return format ? ['job-shop', 'taillard'] : ['job-shop', 'flexible', 'patterson', 'taillard'];
}

function attempt({ data, lastLine, captions }: NumericFile, format: NumericFormat): Fit | InstanceError {
  const reader = new RecordReader(data, lastLine);
  const instances: Instance[] = [];
  try {
    while (reader.words.length > 0) {
      if (instances.length === MAX_INSTANCES) throw pastLimit(reader.line, MAX_INSTANCES, 'instances');
      instances.push(READERS[format](reader, captions));
    }
    return { format, instances, first: instances[0]() };
  } catch (error) {
    if (!(error instanceof InstanceError)) throw error;
    error.message += ` (reading it as ${TITLES[format]})`;
    return error;
  }
}

function isClassic({ format, first }: Fit): boolean {
  return format === 'taillard' || (format === 'job-shop' && isClassicShop(first));
}

function choose(fits: readonly Fit[], hint?: InstanceFormat): Fit | undefined {
  if (fits.length === 1) return fits[0];
  const classic = fits.filter(isClassic);
  // Whoever says "job shop" may mean either layout.
  if (hint === 'job-shop' && classic.length === 1) return classic[0];
  return fits.find((fit) => fit.format === hint) ?? (classic.length === 1 ? classic[0] : undefined);
}

/** Taillard's open shops are laid out as his job shops are. They are square, and have other captions and bounds. */
function jobShopOrOpenShop(file: NumericFile, jobShop: Fit): Reading {
  const { data, captions } = file;
  const [jobs, machines] = data[0].words.map(Number);
  if (captions.times !== 'processing' || jobs !== machines) return jobShop;
  if (!captions.spelledOut || !hasOpenShopBound(data[0], inAnyOrder(jobShop.first))) {
    refuseAsAmbiguous(file, ['taillard', 'open-shop']);
  }
  return { format: 'open-shop', instances: jobShop.instances.map((instance) => () => inAnyOrder(instance())) };
}

function refuseAsAmbiguous({ data }: NumericFile, formats: readonly InstanceFormat[]): never {
  const readings = formats.map((format) => `${TITLES[format]} ("${format}")`).join(' and as ');
  throw new InstanceError(data[0].number, `the file is ambiguous: it reads as ${readings}, so name its format`);
}

/** The optimum of a flow shop can be lower than the published one, which is for one order of jobs on all machines. */
function refuseFlowShop(file: NumericFile): void {
  const { data, captions, named } = file;
  if (named || captions.machinesFirst !== undefined || captions.times === 'times') return;
  const reading = attempt(file, 'flow-shop');
  if (reading instanceof InstanceError) {
    // Only a flow shop has a header with one seed and two bounds.
    if (data[0].words.length === 5) throw reading;
    return;
  }
  throw new InstanceError(
    data[0].number,
    'the file holds one matrix of durations, as a flow shop does. A permutation flow shop is not read, but you can ' +
      'name its format: "flow-shop" if jobs may overtake each other, "open-shop" if they take the machines in any order',
  );
}

/** Whether each job has two lines, with a number for each machine. */
function isMatrices({ data }: NumericFile): boolean {
  const [{ words: header }] = data;
  const [jobs, machines] = header.map(Number);
  return data.length > 2 * jobs && data.slice(1, 2 * jobs + 1).every(({ words }) => words.length === machines);
}

/** The format that a faulty file was meant to have, by the lengths of its lines. */
function likelyFormat({ data: [header, ...rows] }: NumericFile): InstanceFormat {
  if (header.words.length > 4) return 'taillard';
  if (header.words.length > 2) return 'flexible';
  const width = Number(header.words[1]);
  const mostRows = (test: (line: Line) => boolean): boolean => rows.filter(test).length * 2 >= rows.length;
  if (mostRows((row) => row.words.length === 2 * width)) return 'job-shop';
  if (rows.length > 2 && mostRows((row) => row.words.length === width)) return 'taillard';
  if (rows[0].words.length === width) return 'patterson';
  if (mostRows((row) => row.words.length === width + 2 + Number(row.words[width + 1]))) return 'patterson';
  return mostRows(isFlexibleJob) ? 'flexible' : 'job-shop';
}

function isFlexibleJob({ words }: Line): boolean {
  let next = 1;
  let operations = Number(words[0]);
  for (; operations > 0 && next < words.length; operations--) next += 1 + 2 * Math.abs(Number(words[next]));
  return operations === 0 && next === words.length;
}
