// The file that a Web Worker runs, unless the application has one of its own.
import { serveWorker } from './portfolio/serve';

serveWorker();
