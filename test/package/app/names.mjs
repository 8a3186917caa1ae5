import { load, require } from './load.mjs';

const names = {};
for (const path of Object.keys(require('tautline/package.json').exports)) {
  if (path !== './package.json') names[path] = Object.keys(await load(`tautline${path.slice(1)}`)).sort();
}
console.log(JSON.stringify(names));
