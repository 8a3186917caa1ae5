// Runs a command with TAUTLINE_TEST_REDIS set to a throwaway redis-server on a free loopback port, and stops the server after.
// usage: node scripts/with-redis.mjs COMMAND [ARGUMENT...]
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';

const HOST = '127.0.0.1';

async function freePort() {
  const probe = createServer().listen(0, HOST);
  await once(probe, 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');
  return port;
}

function whenReady(server) {
  let log = '';
  return new Promise((resolve, reject) => {
    server.stdout.on('data', (text) => {
      log += text;
      if (/ready to accept connections/i.test(log)) resolve();
    });
    server.on('error', (error) => reject(new Error(`cannot start redis-server (is it installed?): ${error.message}`)));
    server.on('exit', () => reject(new Error(`redis-server stopped:\n${log}`)));
  });
}

const [command, ...args] = process.argv.slice(2);
const port = await freePort();
const server = spawn('redis-server', ['--bind', HOST, '--port', `${port}`, '--save', '', '--appendonly', 'no'], {
  cwd: tmpdir(),
  stdio: ['ignore', 'pipe', 'inherit'],
});
try {
  await whenReady(server);
  const env = { ...process.env, TAUTLINE_TEST_REDIS: `redis://${HOST}:${port}` };
  const child = spawn(command, args, { env, stdio: 'inherit' });
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => child.kill(signal));
  const [code] = await once(child, 'exit');
  process.exitCode = code ?? 1;
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
} finally {
  server.kill();
}
