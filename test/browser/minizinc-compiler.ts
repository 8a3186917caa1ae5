import { readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { minizincConfigPath } from '@tautline/flatzinc';
import { launchChromium } from './browser';

/** Every request of the page is answered from the npm package, so nothing listens at this address. */
const ORIGIN = 'http://localhost';
const PACKAGE = dirname(createRequire(import.meta.url).resolve('minizinc/minizinc.wasm'));
const TYPES = { js: 'text/javascript', wasm: 'application/wasm', data: 'application/octet-stream' };

/** The solver's configuration and library, by their paths in MiniZinc's virtual folder. */
export function solverFiles() {
  const config = minizincConfigPath(import.meta.url);
  const names = readdirSync(join(dirname(config), 'lib')).map((name) => `lib/${name}`);
  return Object.fromEntries(
    ['tautline.msc', ...names].map((name) => [name, readFileSync(join(dirname(config), name), 'utf8')]),
  );
}

/** The names of the files in MiniZinc's standard library, from the index of its packed data. */
export function standardFiles() {
  return readFileSync(join(PACKAGE, 'minizinc-worker.js'), 'utf8').match(/(?<=\/std\/)\w+\.mzn/g);
}

/**
 * Starts npm's MiniZinc in Chromium. It talks to the package's worker itself, since `Model.compile` starts a new
 * worker for each model, which takes far longer than the compiling.
 */
export async function startMiniZinc() {
  const browser = await launchChromium();
  const context = await browser.newContext();
  await context.route('**/*', (route) => {
    const name = new URL(route.request().url()).pathname.slice(1);
    if (name === '') return route.fulfill({ contentType: 'text/html', body: '<!doctype html>' });
    const contentType = TYPES[name.split('.').pop()];
    return contentType ? route.fulfill({ contentType, path: join(PACKAGE, name) }) : route.abort();
  });
  const page = await context.newPage();
  await page.goto(ORIGIN);
  await page.evaluate(`
    const solverFiles = ${JSON.stringify(solverFiles())};
    let worker;
    const ask = (message, answerType) => new Promise((resolve, reject) => {
      worker.onmessage = ({ data }) => data.type === answerType && resolve(data);
      worker.onerror = (event) => reject(new Error(event.message));
      worker.postMessage(message);
    });
    let runs = 0;
    globalThis.runMiniZinc = async ({ args, files, outputFiles }) => {
      // A worker leaks memory with each run, and cannot be trusted after an error.
      if (runs++ % 50 === 0) {
        worker?.terminate();
        worker = new Worker('/minizinc-worker.js');
        await ask({ wasmURL: '${ORIGIN}/minizinc.wasm', dataURL: '${ORIGIN}/minizinc.data' }, 'ready');
      }
      const result = await ask({ args, files: { ...solverFiles, ...files }, outputFiles }, 'exit');
      if (result.code !== 0) runs = 0;
      return result;
    };
  `);

  /** Runs the `minizinc` command where `files` lie, one call at a time. Throws what it printed if it fails. */
  async function run(args, files = {}, outputFiles = []) {
    const result = await page.evaluate((job) => globalThis.runMiniZinc(job), { args, files, outputFiles });
    if (result.code !== 0) throw new Error(`${result.stderr ?? result.message}\n${Object.values(files).join('\n')}`);
    return { stdout: '', stderr: '', ...result };
  }
  return { run, close: () => browser.close() };
}
