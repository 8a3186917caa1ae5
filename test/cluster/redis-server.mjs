import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const HOST = '127.0.0.1';

async function freePort() {
  const probe = createServer().listen(0, HOST);
  await once(probe, 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');
  return port;
}

function launch(port, cwd) {
  const flags = ['--bind', HOST, '--port', `${port}`, '--save', '', '--appendonly', 'no'];
  const server = spawn('redis-server', flags, { cwd, stdio: ['ignore', 'pipe', 'inherit'] });
  let log = '';
  return new Promise((resolve, reject) => {
    server.stdout.on('data', (text) => {
      log += text;
      if (/ready to accept connections/i.test(log)) resolve(server);
    });
    server.on('error', (error) => reject(new Error(`cannot start redis-server (is it installed?): ${error.message}`)));
    server.on('exit', () => reject(new Error(`redis-server stopped:\n${log}`)));
  });
}

/** A throwaway redis-server on a free loopback port. A crash takes it back to its last SAVE. */
export async function startRedis() {
  const port = await freePort();
  const folder = mkdtempSync(join(tmpdir(), 'tautline-redis-'));
  let server = await launch(port, folder);
  const kill = async () => server.kill('SIGKILL') && (await once(server, 'exit'));
  return {
    url: `redis://${HOST}:${port}`,
    async crashAndRestart() {
      await kill();
      server = await launch(port, folder);
    },
    async stop() {
      await kill();
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
