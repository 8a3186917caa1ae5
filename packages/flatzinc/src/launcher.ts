#!/usr/bin/env node
// The installed command. It does what bin.ts does, from a bundle that the build has compiled already.
import { fileURLToPath } from 'node:url';
import { loadCompiled } from './command/code-cache';
import { paceCompiler } from './command/compiler-pace';
import type * as Command from './command/main';

paceCompiler();
const { main } = loadCompiled<typeof Command>(fileURLToPath(new URL('fzn-tautline-main.cjs', import.meta.url)));
process.exitCode = await main(process.argv.slice(2), import.meta.url);
