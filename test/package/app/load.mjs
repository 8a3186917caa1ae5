import { createRequire } from 'node:module';

export const require = createRequire(import.meta.url);

/** Loads a module by `import` or by `require`, as the command line says. */
export const load = async (name) => (process.argv[2] === 'require' ? require(name) : import(name));
