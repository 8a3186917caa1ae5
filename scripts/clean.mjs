// The builds of tsup.config.ts run at once into one folder, so none of them may clean it.
import { rmSync } from 'node:fs';

rmSync(new URL('../dist', import.meta.url), { recursive: true, force: true });
