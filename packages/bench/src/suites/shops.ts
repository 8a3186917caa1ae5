import { raceDocuments } from '../documents/run';
import type { Options } from '../options';

export function run(options: Options): Promise<void> {
  return raceDocuments(options, []);
}
