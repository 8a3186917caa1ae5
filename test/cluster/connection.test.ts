import { inspect } from 'node:util';
import { describe, expect, test } from 'vitest';
import { queens } from '../../packages/parallel/test/models';
import {
  anotherClient,
  api,
  cleanUps,
  listen,
  plainRedis,
  queue,
  relay,
  url,
  workerHere,
  workerProcess,
} from './harness';

const { Cluster } = api;

describe('Redis', () => {
  test('that is not there gives a clear error, without the password', async () => {
    const { port, close } = await listen(() => {});
    close();
    const gone = `redis://:secret@127.0.0.1:${port}`;
    const message = `Cannot reach Redis at 127.0.0.1:${port}: connect ECONNREFUSED 127.0.0.1:${port}`;
    await expect(Cluster.connect(gone)).rejects.toThrow(new Error(message));
    const worker = workerProcess('--redis', gone);
    expect([await worker.exited, worker.log]).toEqual([[1, null], `tautline: ${message}\n`]);
  });

  test('that never answers gives a clear error', async () => {
    await expect(Cluster.connect((await listen(() => {})).url)).rejects.toThrow(/Cannot reach .* no answer within 5 s/);
  });

  test.each([undefined, '', 'no url', 'redis://'])('is not looked for at %j', async (address) => {
    await expect(Cluster.connect(address)).rejects.toThrow(/must be a URL/);
  });

  test("that goes away fails the client's wait, and the work goes on once it is back", async () => {
    const line = await relay();
    const client = await anotherClient(line.url);
    await workerHere({ stalledAfterMs: 2000 }, line.url);
    const submission = await client.submit(queens(api, 11).model, { countSolutions: true });
    await expect(submission.once('progress', line.close).result()).rejects.toThrow(/Lost the connection to Redis/);
    await relay(line.port);
    expect(await submission.result()).toMatchObject({ stopReason: 'complete', count: 2680 });
  });
});

describe('a password', () => {
  /** All that a client sends to a server which hangs up after the first bytes, and the client's error. */
  async function overhear(address) {
    let heard = '';
    const { port } = await listen((socket) =>
      socket.once('data', (bytes) => {
        heard += bytes.toString('latin1');
        socket.destroy();
      }),
    );
    const error = await Cluster.connect(address.replace('HOST', `127.0.0.1:${port}`)).catch((error) => error);
    return { heard, error };
  }

  test.each([
    'rediss://:secret@HOST',
    'REDISS://:secret@HOST',
    'Rediss://:secret@HOST',
    ' rediss://:secret@HOST\n',
    'rediss://:secret@HOST?tls=',
    'redis://:secret@HOST?tls=true',
  ])('travels by TLS with %j', async (address) => {
    const { heard, error } = await overhear(address);
    const tlsHandshake = '\x16\x03';
    expect(heard.slice(0, 2)).toBe(tlsHandshake);
    expect(heard + inspect(error)).not.toContain('secret');
  });

  test.each([
    ['redis://:secret@HOST?ssl=true', /rediss:/],
    ['redis://:secret@HOST?TLS=true', /rediss:/],
    ['redis://:secret@HOST?tls', /rediss:/],
    ['redis://HOST/secret@HOST', /encodeURIComponent/],
    ['redis://HOST#secret@HOST', /encodeURIComponent/],
    ['redis://HOST?secret@HOST', /encodeURIComponent/],
    ['redis://:secret%@HOST', /encodeURIComponent/],
    ['redis://:secret@HOST/cache', /number of a database/],
  ])('is neither sent nor shown with %j', async (address, advice) => {
    const { heard, error } = await overhear(address);
    expect([heard, error.message]).toEqual(['', expect.stringMatching(advice)]);
    expect(inspect(error)).not.toContain('secret');
  });

  test.each(['redis://:se%2Fcret@HOST', 'redis://HOST?password=se/cret'])(
    'that the server repeats is not shown with %j',
    async (address) => {
      const reply = "-ERR \x1b[2J unknown command, with args beginning with: 'se/cret'\r\n";
      const { port } = await listen((socket) =>
        socket.on('data', (bytes) => socket.write(reply.repeat(String(bytes).match(/^\*/gm).length))),
      );
      await expect(Cluster.connect(address.replace('HOST', `127.0.0.1:${port}`))).rejects.toThrow(
        /^Cannot reach .* ERR \\u001b\[2J unknown command, with args beginning with: '\*\*\*'$/,
      );
    },
  );

  test('that has been changed is not shown when a client connects again', async () => {
    const redis = plainRedis();
    await redis.acl('SETUSER', queue, 'on', '>se/c:ret', '~*', '&*', '+@all');
    cleanUps.push(() => redis.acl('DELUSER', queue));
    const client = await anotherClient(url.replace('redis://', `REDIS://${queue}:se%2Fc:ret@`));
    expect(await client.find('none')).toBeUndefined();
    await redis.acl('SETUSER', queue, 'resetpass', '>another');
    await redis.client('KILL', 'USER', queue);
    const error = await client.find('none').catch((error) => error);
    expect(inspect(error, { depth: null })).toMatch(/WRONGPASS|NOAUTH/);
    expect(inspect(error, { depth: null })).not.toContain('c:ret');
  });
});
