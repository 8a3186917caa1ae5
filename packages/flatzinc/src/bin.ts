#!/usr/bin/env node
import { paceCompiler } from './command/compiler-pace';
import { main } from './command/main';

paceCompiler();
process.exitCode = await main(process.argv.slice(2), import.meta.url);
