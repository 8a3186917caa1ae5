// Runs a command with TAUTLINE_TEST_REDIS set to a throwaway redis-server on a free loopback port, and stops the server after.
// usage: node scripts/with-redis.mjs COMMAND [ARGUMENT...]
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { startRedis } from '../test/cluster/redis-server.mjs';

const [command, ...args] = process.argv.slice(2);
let server;
try {
  server = await startRedis();
  const child = spawn(command, args, { env: { ...process.env, TAUTLINE_TEST_REDIS: server.url }, stdio: 'inherit' });
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => child.kill(signal));
  const [code] = await once(child, 'exit');
  process.exitCode = code ?? 1;
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
} finally {
  await server?.stop();
}
