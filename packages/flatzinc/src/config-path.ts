import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const FROM_PACKAGE_ROOT = 'packages/flatzinc/minizinc/tautline.msc';

/** The path of the MiniZinc solver configuration, given the `import.meta.url` of any module of the package. */
export function minizincConfigPath(moduleUrl: string): string {
  for (let folder = dirname(fileURLToPath(moduleUrl)); ; folder = dirname(folder)) {
    const path = join(folder, FROM_PACKAGE_ROOT);
    if (existsSync(path)) return path;
    if (folder === dirname(folder)) throw new Error(`${FROM_PACKAGE_ROOT} is missing: install tautline again`);
  }
}
