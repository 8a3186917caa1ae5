import { serveWorker } from 'tautline/parallel';
import * as rules from '../rules.mjs';

serveWorker(rules);
