import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { InputError, requireInteger } from '../numerics/errors';

type Library = typeof import('../index.js');

const PROGRAM = `
const { parentPort, workerData: { library, source } } = require('node:worker_threads');
const task = eval('(' + source + ')');
parentPort.on('message', async (item) => parentPort.postMessage(await task(item, require(library))));`;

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
  const workerData = { library: join(__dirname, '../../dist/index.js'), source: String(task) };
  const pool = items.slice(0, workers).map(() => new Worker(PROGRAM, { eval: true, workerData, execArgv: [] }));
  const results: Result[] = [];
  let next = 0;
  const serve = (worker: Worker): Promise<void> =>
    new Promise((resolve, reject) => {
      let index = 0;
      const send = (): void => ((index = next++) < items.length ? worker.postMessage(items[index]) : resolve());
      const fail = (cause: string): void => reject(new InputError(`The task failed on item ${index}: ${cause}`));
      worker.on('message', (result: Result) => {
        results[index] = result;
        try {
          send();
        } catch (error) {
          fail(`${(error as Error).message} Give plain data.`);
        }
      });
      worker.on('error', ({ name, message }) =>
        fail(name === 'ReferenceError' ? `${message}; a task can use only its two arguments.` : message),
      );
      worker.on('exit', () => fail('its thread ended; let the task return its result.'));
      send();
    });
  try {
    await Promise.all(pool.map(serve));
    return results;
  } finally {
    await Promise.all(pool.map((worker) => worker.terminate()));
  }
}
