import { availableParallelism, cpus } from 'node:os';
import { messageOf } from './measure';
import { type CommandLine, parseOptions, USAGE } from './options';
import { reportFault } from './race';
import { SUITES } from './suites';

const TIME_LIMIT = 20;

function printHelp(): void {
  console.log(`${USAGE}\n\nWith no suite named, all run:\n`);
  for (const { name, about } of SUITES) console.log(`  ${name.padEnd(18)}${about}`);
}

async function runSuites(options: CommandLine): Promise<void> {
  const chosen = options.suites.map((name) => {
    const suite = SUITES.find((candidate) => candidate.name === name);
    if (!suite) throw new Error(`there is no suite "${name}": choose from ${SUITES.map((s) => s.name).join(', ')}`);
    return suite;
  });
  console.log(`Node ${process.version}, ${availableParallelism()} cores of ${cpus()[0]?.model.trim()}.`);
  console.log('An answer in brackets is unfinished. Unless a suite says otherwise, times are of whole processes.');
  console.log('A run is charged its time + 0.5 s, or twice the limit + 0.5 s if unfinished.');
  console.log("A ratio is our charge over the peer's, and means and scores are geometric.");
  for (const { name, about, load, timeLimit: usualLimit = TIME_LIMIT } of chosen.length > 0 ? chosen : SUITES) {
    const timeLimit = options.timeLimit ?? usualLimit;
    console.log(`\n## ${name}: ${about} (limit ${timeLimit} s)\n`);
    try {
      await (await load()).run({ ...options, suite: name, timeLimit });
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
