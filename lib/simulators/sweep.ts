import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { InputError, requireInteger } from '../numerics/errors';

type Library = typeof import('../index.js');

// The ballast makes full collections rare. On a heap this small they would come every few seconds, and each one
// discards compiled code, whose recompiling then competes with the other workers for the cores.
const PROGRAM = `
globalThis.ballast = new Array(2e6).fill(0.5);
const { parentPort, workerData } = require('node:worker_threads');
parentPort.on('message', async ({ source, item }) => parentPort.postMessage(await eval('(' + source + ')')(item, require(workerData))));`;

/** Threads wait this long for the next sweep, because a new one spends a second compiling the library again. */
const IDLE_MILLISECONDS = 60_000;
const idle = new Map<Worker, NodeJS.Timeout>();

function hire(): Worker {
  for (const [worker, timer] of idle) {
    clearTimeout(timer);
    idle.delete(worker);
    worker.ref();
    return worker;
  }
  // Numerical tasks make much short-lived garbage; room for it keeps the collector's threads off the cores.
  const resourceLimits = { maxYoungGenerationSizeMb: 48 };
  const worker = new Worker(PROGRAM, {
    eval: true,
    workerData: join(__dirname, '../../dist/index.js'),
    execArgv: [],
    resourceLimits,
  });
  const forget = (): void => void idle.delete(worker);
  return worker.on('error', forget).on('exit', forget);
}

function release(worker: Worker): void {
  worker.unref();
  idle.set(worker, setTimeout(() => idle.delete(worker) && worker.terminate(), IDLE_MILLISECONDS).unref());
}

async function ask<Result>(worker: Worker, message: object): Promise<Result> {
  worker.postMessage(message);
  const done = new AbortController();
  const ended = once(worker, 'exit', done).then(() =>
    Promise.reject(new Error('its thread ended; let the task return its result.')),
  );
  try {
    return (await Promise.race([once(worker, 'message', done), ended]))[0];
  } finally {
    done.abort();
  }
}

/**
 * Runs a task on each item, on worker threads, and gives the results in the items' order.
 *
 * The task travels as text, so it can use nothing from around it: it gets its item and this library as arguments.
 * Items and results must be plain data.
 */
export async function sweep<Item, Result>(
  items: readonly Item[],
  task: (item: Item, library: Library) => Result | Promise<Result>,
  { workers = availableParallelism() }: { workers?: number } = {},
): Promise<Result[]> {
  requireInteger(workers, 'The number of workers', 1);
  const pool = items.slice(0, workers).map(hire);
  const results: Result[] = [];
  const queue = items.entries();
  async function serve(worker: Worker): Promise<void> {
    for (const [index, item] of queue) {
      results[index] = await ask<Result>(worker, { source: String(task), item }).catch(({ name, message }: Error) => {
        const remedy = {
          ReferenceError: '; a task can use only its two arguments.',
          DataCloneError: ' Give and return plain data.',
        }[name];
        throw new InputError(`The task failed on item ${index}: ${message}${remedy ?? ''}`);
      });
    }
  }
  try {
    await Promise.all(pool.map(serve));
  } catch (error) {
    await Promise.all(pool.map((worker) => worker.terminate()));
    throw error;
  }
  pool.forEach(release);
  return results;
}
