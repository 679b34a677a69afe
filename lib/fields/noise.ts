import { InputError } from '../numerics/errors';
import { random } from '../numerics/random';
import { pooledDeviation } from '../numerics/statistics';
import type { Dataset } from './dataset';

/** The paper's measurement noise: Gaussian, with `level` times the standard deviation of the data (0.01 is 1%). */
export function addNoise(data: Dataset, { level, seed }: { level: number; seed: number }): Dataset {
  if (!(level >= 0 && level < Infinity)) throw new InputError(`The noise level is ${level}; give 0.01 for 1%, or 0.`);
  const sigma = level * pooledDeviation(data.runs.flatMap((run) => run.states));
  const source = random(seed, 'noise');
  const runs = data.runs.map(({ times, states }) => ({
    times,
    states: states.map((state) => state.map((value) => value + sigma * source.normal())),
  }));
  return { ...data, runs };
}
