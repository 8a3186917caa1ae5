import { oneOf, record, reject } from '../problem/fields';
import type { ScheduleProblem } from '../problem/types';
import { decodeText } from './decode';
import { dataLines, InstanceError, type Line, RecordReader, splitLines } from './lines';
import { readPatterson } from './patterson';
import { isPsplib, readPsplib } from './psplib';
import { readFlexibleJobShop, readJobShop } from './shops';

/** The formats that `readInstance` reads. */
export const INSTANCE_FORMATS: readonly InstanceFormat[] = ['job-shop', 'flexible', 'patterson', 'psplib'];

/** A file format: OR-Library job shop, flexible job shop (.fjs), Patterson (.rcp) or PSPLIB (.sm, .mm). */
export type InstanceFormat = 'job-shop' | 'flexible' | 'patterson' | 'psplib';

/** Options of `readInstance`. */
export interface ReadOptions {
  /** By default the format is told from the content. */
  readonly format?: InstanceFormat;
  /** Its extension decides where the content fits several formats, or none. */
  readonly fileName?: string;
}

const MAX_LENGTH = 32 * 2 ** 20;

/** The formats that hold nothing but numbers, and so can be told apart only by trying them. */
const NUMERIC = [
  { format: 'job-shop', title: 'a job shop', extension: /\.(jss|jsp)$/i, read: readJobShop },
  { format: 'flexible', title: 'a flexible job shop', extension: /\.fjsp?$/i, read: readFlexibleJobShop },
  { format: 'patterson', title: 'a Patterson project', extension: /\.rcp$/i, read: readPatterson },
] as const;

/**
 * Reads a job-shop, flexible job-shop, PSPLIB or Patterson file, with tasks and modes in the file's order. Bytes may
 * be UTF-8 or UTF-16. A truncated or inconsistent file throws an `InstanceError`.
 */
export function readInstance(content: string | Uint8Array, options: ReadOptions = {}): ScheduleProblem {
  if (typeof content !== 'string' && !ArrayBuffer.isView(content)) reject('The content', 'text or bytes', content);
  record(options, 'readInstance', ['format', 'fileName']);
  const format = options.format === undefined ? undefined : oneOf(options.format, 'format', INSTANCE_FORMATS);
  if (content.length > MAX_LENGTH) throw new InstanceError(1, 'the file is larger than the limit of 32 MB');
  const lines = splitLines(typeof content === 'string' ? content : decodeText(content));
  const lastLine = lines.at(-1)?.number ?? 1;
  if (format ? format === 'psplib' : isPsplib(lines)) return readPsplib(lines, lastLine);
  const data = dataLines(lines);
  if (data.length === 0) {
    const cause = lines.length === 0 ? 'the file holds no data' : 'no line holds only numbers, as a header would';
    throw new InstanceError(lines[0]?.number ?? 1, cause);
  }
  return readNumeric(data, lastLine, options);
}

function readNumeric(data: readonly Line[], lastLine: number, { format, fileName = '' }: ReadOptions): ScheduleProblem {
  const attempts = NUMERIC.filter((candidate) => !format || candidate.format === format).map((candidate) => {
    const named = candidate.extension.test(fileName);
    try {
      return { ...candidate, named, problem: candidate.read(new RecordReader(data, lastLine)) };
    } catch (error) {
      if (!(error instanceof InstanceError)) throw error;
      return { ...candidate, named, error };
    }
  });
  const fits = attempts.filter((attempt) => 'problem' in attempt);
  const choice = fits.length === 1 ? fits[0] : (fits.find((fit) => fit.named) ?? fits.find(isClassicJobShop));
  if (choice) return choice.problem;
  if (fits.length > 0) {
    const readings = fits.map((fit) => `${fit.title} ("${fit.format}")`).join(' and as ');
    throw new InstanceError(data[0].number, `the file reads as ${readings}: name its format`);
  }
  const failures = attempts.filter((attempt) => 'error' in attempt);
  const likely = likelyFormat(data);
  const { error, title } =
    failures.find((failure) => failure.named) ?? failures.find((failure) => failure.format === likely) ?? failures[0];
  error.message += ` (reading it as ${title})`;
  throw error;
}

/** Whether every job visits every machine once, which a file of another format hardly does by chance. */
function isClassicJobShop({ format, problem }: { format: InstanceFormat; problem: ScheduleProblem }): boolean {
  const visits = new Set(problem.tasks.map((task) => `${task.job} ${task.modes[0].uses[0]?.resource}`));
  return format === 'job-shop' && visits.size === problem.tasks.length;
}

/** The format that a faulty file was meant to have, by the lengths of its lines. */
function likelyFormat([header, ...rows]: readonly Line[]): InstanceFormat {
  if (header.words.length > 2) return 'flexible';
  const width = Number(header.words[1]);
  const mostRows = (test: (line: Line) => boolean): boolean => rows.filter(test).length * 2 >= rows.length;
  if (mostRows((row) => row.words.length === 2 * width)) return 'job-shop';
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
