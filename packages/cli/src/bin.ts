#!/usr/bin/env node
import { paceCompiler } from '@tautline/flatzinc';
import { main } from './main';

// A reader such as `head` may close the pipe early, which is no fault.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

paceCompiler();
process.exitCode = await main(process.argv.slice(2));
