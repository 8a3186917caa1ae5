import { minizincConfigPath } from '@tautline/flatzinc';
import { type Command, parseArguments } from './command';

/** `tautline minizinc-config`. */
export const minizincConfig: Command = {
  usage: '',
  help: 'Prints the path of the solver configuration, for: minizinc --solver "$(tautline minizinc-config)" model.mzn',
  async run(args) {
    parseArguments({ args });
    console.log(minizincConfigPath(import.meta.url));
  },
};
