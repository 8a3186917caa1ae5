import { availableParallelism, cpus } from 'node:os';
import { type Options, parseOptions, USAGE } from './options';
import { reportFault } from './race';
import { SUITES } from './suites';

const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

function printHelp(): void {
  console.log(`${USAGE}\n\nWith no suite named, all run:\n`);
  for (const { name, about } of SUITES) console.log(`  ${name.padEnd(18)}${about}`);
}

async function runSuites(options: Options): Promise<void> {
  const chosen = options.suites.map((name) => {
    const suite = SUITES.find((candidate) => candidate.name === name);
    if (!suite) throw new Error(`there is no suite "${name}": choose from ${SUITES.map((s) => s.name).join(', ')}`);
    return suite;
  });
  console.log(`Node ${process.version}, ${availableParallelism()} cores of ${cpus()[0]?.model.trim()}.`);
  console.log(`Whole processes, ${options.timeLimit} s each. An answer in brackets is unfinished.`);
  console.log('A run is charged its time + 0.5 s, or twice the limit + 0.5 s if unfinished.');
  console.log("A ratio is our charge over the peer's, and means and scores are geometric.");
  for (const { name, about, load } of chosen.length > 0 ? chosen : SUITES) {
    console.log(`\n## ${name}: ${about}\n`);
    try {
      await (await load()).run(options);
    } catch (error) {
      reportFault(`${name} could not run: ${messageOf(error)}`);
    }
  }
}

// Leaving by `exit` stops the running solver and removes the scratch folder.
process.on('SIGINT', () => process.exit(130));
process.on('SIGTERM', () => process.exit(143));

try {
  const options = parseOptions(process.argv.slice(2));
  if (options.help) printHelp();
  else await runSuites(options);
} catch (error) {
  console.error(`bench: ${messageOf(error)}`);
  process.exitCode = 2;
}
