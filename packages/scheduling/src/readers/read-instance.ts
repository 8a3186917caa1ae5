import { integer, oneOf, record, reject } from '../problem/fields';
import type { ScheduleProblem } from '../problem/types';
import { decodeText } from './decode';
import { formatOfName, INSTANCE_FORMATS, type InstanceFormat, TITLES } from './formats';
import { dataLines, InstanceError, type Line, splitLines } from './lines';
import { type Reading, readNumeric } from './numeric';
import { isPsplib, readPsplib } from './psplib';
import { isRcpspMax, readRcpspMax } from './rcpsp-max';
import { captionsOf } from './taillard';

/** Options of `readInstance`. */
export interface ReadOptions {
  /** By default the format is told from the content. */
  readonly format?: InstanceFormat;
  /** Its extension decides where the content fits several formats, or none. */
  readonly fileName?: string;
  /** Which to read of a file that holds several instances, counting from 1. */
  readonly instance?: number;
}

/** The greatest length of an instance file. */
export const MAX_INSTANCE_BYTES = 32 * 2 ** 20;

/**
 * Reads a shop or a project in any `InstanceFormat`, with tasks and modes in the file's order. Bytes may be UTF-8 or
 * UTF-16. A truncated, inconsistent or ambiguous file throws an `InstanceError`.
 */
export function readInstance(content: string | Uint8Array, options: ReadOptions = {}): ScheduleProblem {
  return openInstance(content, options).problem;
}

/** As `readInstance`, and says what the file was read as. */
export function openInstance(
  content: string | Uint8Array,
  options: ReadOptions,
): { problem: ScheduleProblem; format: InstanceFormat; title: string } {
  if (typeof content !== 'string' && !ArrayBuffer.isView(content)) reject('The content', 'text or bytes', content);
  record(options, 'readInstance', ['format', 'fileName', 'instance']);
  const given = options.format === undefined ? undefined : oneOf(options.format, 'format', INSTANCE_FORMATS);
  const place = options.instance === undefined ? undefined : integer(options.instance, 'instance', 1);
  if (content.length > MAX_INSTANCE_BYTES) throw new InstanceError(1, 'the file is larger than the limit of 32 MB');
  const lines = splitLines(typeof content === 'string' ? content : decodeText(content));
  const { format, instances } = readLines(lines, given, formatOfName(options.fileName ?? ''));
  const { length } = instances;
  if (place === undefined ? length > 1 : place > length) {
    const cause = place === undefined ? 'choose one with the option "instance"' : `there is no instance ${place}`;
    throw new InstanceError(lines[0].number, `the file holds ${length} instance${length > 1 ? 's' : ''}: ${cause}`);
  }
  return { problem: instances[(place ?? 1) - 1](), format, title: TITLES[format] };
}

function readLines(lines: readonly Line[], format?: InstanceFormat, named?: InstanceFormat): Reading {
  const lastLine = lines.at(-1)?.number ?? 1;
  if (format === 'psplib' || (!format && isPsplib(lines))) {
    return { format: 'psplib', instances: [() => readPsplib(lines, lastLine)] };
  }
  const data = dataLines(lines);
  if (data.length === 0) {
    const cause = lines.length === 0 ? 'the file holds no data' : 'no line holds only numbers, as a header would';
    throw new InstanceError(lines[0]?.number ?? 1, cause);
  }
  // Other formats have the extension .sch too, and a shorter header.
  const isNamedMax = named === 'rcpsp-max' && data[0].words.length >= 4 && data[1]?.words[0] === '0';
  if (format === 'rcpsp-max' || (!format && (isNamedMax || isRcpspMax(data)))) {
    return { format: 'rcpsp-max', instances: [() => readRcpspMax(data, lastLine)] };
  }
  return readNumeric({ data, lastLine, captions: captionsOf(lines, data[0].number), named }, format);
}
