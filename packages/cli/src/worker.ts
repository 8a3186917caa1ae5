import { once } from 'node:events';
import { type Command, interruptible, numberOption, parseArguments, UsageError } from './command';
import { libraryFor } from './library';
import { printMessage } from './terminal';

/** `tautline worker`. */
export const worker: Command = {
  usage: '--redis URL [--queue NAME] [--module FILE] [--stalled-after SECONDS]',
  help: `Solves a cluster's jobs on one core, until Ctrl-C. It needs: npm install bullmq ioredis
  --redis URL              the cluster's Redis server, as redis://HOST:PORT
  --queue NAME             the queue to take jobs from (default: tautline)
  --module FILE            a module that exports the models' portable functions
  --stalled-after SECONDS  a job whose worker is silent this long goes to another (default: 30)`,
  async run(args) {
    const text = { type: 'string' } as const;
    const { values } = parseArguments({
      args,
      options: { redis: text, queue: text, module: text, 'stalled-after': text },
    });
    const { redis, queue, module } = values;
    if (redis === undefined) throw new UsageError('worker needs --redis URL');
    const isSound = (seconds: number): boolean => seconds >= 1 && seconds <= 86_400;
    const seconds = numberOption('stalled-after', values['stalled-after'], 'from 1 to 86400 seconds', isSound);
    const { startWorker, definitions } = await libraryFor(module);
    const log = (line: string): void => printMessage(`${new Date().toISOString()} ${line}`);
    const running = await startWorker(redis, {
      queue,
      definitions,
      log,
      stalledAfterMs: seconds && Math.round(1000 * seconds),
    });
    await interruptible(async (signal) => {
      log('waiting for jobs');
      await once(signal, 'abort');
      await running.close();
    });
  },
};
