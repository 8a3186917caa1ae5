import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { apiPage, ROOT, readApi } from './api';

writeFileSync(join(ROOT, 'docs/api.md'), apiPage(readApi()));
