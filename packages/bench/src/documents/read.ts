import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import type { ModelDocument } from 'tautline';
import type { ScheduleDocument } from 'tautline/scheduling';

/** Reads a `.json.gz` file. */
export function readDocument(file: string): ModelDocument | ScheduleDocument {
  return JSON.parse(gunzipSync(readFileSync(file)).toString());
}
