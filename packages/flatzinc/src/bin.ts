#!/usr/bin/env node
import { main } from './command/main';

process.exitCode = await main(process.argv.slice(2), import.meta.url);
