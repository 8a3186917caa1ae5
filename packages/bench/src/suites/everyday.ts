import { nativeCpSat, raceDocuments } from '../documents/run';
import type { Options } from '../options';

export function run(options: Options): Promise<void> {
  return raceDocuments(options, options.cpSat === undefined ? [] : [nativeCpSat(options.cpSat, options.timeLimit)]);
}
