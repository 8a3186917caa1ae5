import { version } from '../../../package.json';
import { type Command, messageOf, UsageError } from './command';
import { minizincConfig } from './minizinc-config';
import { solve } from './solve';
import { printMessage } from './terminal';
import { worker } from './worker';

const COMMANDS = new Map<string, Command>([
  ['solve', solve],
  ['worker', worker],
  ['minizinc-config', minizincConfig],
]);

function usageOf(name: string, command: Command): string {
  return `tautline ${name} ${command.usage}`.trimEnd();
}

function helpText(commands: Iterable<[string, Command]>): string {
  return [...commands]
    .map(([name, command]) => `${usageOf(name, command)}\n${command.help.replace(/^/gm, '  ')}`)
    .join('\n\n');
}

/** Runs a command line and returns the exit code: 0 for any answer, 1 for a failure and 2 for a slip in usage. */
export async function main([name, ...args]: string[]): Promise<number> {
  const command = COMMANDS.get(name);
  const asksForHelp = (argument: string): boolean => argument === '--help' || argument === '-h';
  try {
    if (name === '--version' || name === '-v') console.log(version);
    else if (name === 'help' || asksForHelp(name)) console.log(helpText(COMMANDS));
    else if (!command) throw new UsageError(name === undefined ? 'no command given' : `there is no command "${name}"`);
    else if (args.some(asksForHelp)) console.log(helpText([[name, command]]));
    else await command.run(args);
    return 0;
  } catch (error) {
    printMessage(`tautline: ${messageOf(error)}`);
    if (!(error instanceof UsageError)) return 1;
    console.error(command ? `Usage: ${usageOf(name, command)}` : `\n${helpText(COMMANDS)}`);
    return 2;
  }
}
