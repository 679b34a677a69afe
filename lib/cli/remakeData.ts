// `npm run data`: writes every CSV file in data/ again.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { lifting } from '../estimators/lifting';
import type { Dataset } from '../fields/dataset';
import { type Model, rmse } from '../functionals/model';
import { range } from '../numerics/vector';
import { graphonDynamics, thirdOrderPde } from '../simulators/systems';
import * as paper from './paperExperiments';

/** Every cell is a number or a name of ours, so none needs quoting. */
function write(name: string, rows: object[], digits: number = 6): void {
  const cell = (value: unknown): string =>
    String(typeof value === 'number' ? Number(value.toPrecision(digits)) : value);
  const lines = [Object.keys(rows[0]), ...rows.map((row) => Object.values(row).map(cell))];
  writeFileSync(join(__dirname, '../../data', name), lines.map((line) => `${line.join(',')}\n`).join(''));
  console.log(`data/${name}: ${rows.length} rows`);
}

function writeSnapshots(name: string, { domain, runs }: Dataset, digits: number = 14): void {
  const rows = runs.flatMap(({ times, states }, r) =>
    times.flatMap((t, k) => Array.from(domain.x, (x, i) => ({ run: r + 1, t, x, u: states[k][i] }))),
  );
  write(name, rows, digits);
}

function coefficients(estimate: Model, truth: Model): object[] {
  return estimate.terms.map(({ name }) => ({
    term: name,
    exact: truth.coefficient(name),
    estimate: estimate.coefficient(name),
  }));
}

writeSnapshots('burgers.csv', paper.burgersData(1));
writeSnapshots('third-order-pde.csv', paper.pdeData(1), 10);
writeSnapshots('graphon.csv', paper.graphonData(1));

const spectra = range(1, 21).map(paper.burgersSpectrum);
write('results/burgers-eigenvalues.csv', spectra[0].eigenvalues);
write(
  'results/burgers-errors.csv',
  spectra.flatMap((spectrum, s) =>
    paper.burgersErrors(spectrum).map((error, a) => ({ seed: s + 1, alpha: a + 1, error })),
  ),
  3,
);
write(
  'results/pde-coefficients.csv',
  coefficients(lifting(paper.pdeData(1), paper.PDE_TERMS, paper.PDE_WEIGHTS[0]).model, thirdOrderPde.model),
);
write(
  'results/graphon-coefficients.csv',
  coefficients(paper.graphonFit(paper.graphonData(1)).model, graphonDynamics.model),
);
write(
  'results/graphon-errors.csv',
  [0.5, 0.01].flatMap((samplingTime) =>
    range(1, 21).map((seed) => {
      const { model } = paper.graphonFit(paper.graphonData(seed, samplingTime));
      return { seed, samplingTime, rmse: rmse(model, graphonDynamics.model) };
    }),
  ),
);

const trials = range(1, 51).flatMap((seed) => paper.comparison(seed, seed <= 20 ? [1e-5, 1e-4, 1e-3, 1e-2] : []));
write(
  'results/sampling-time.csv',
  trials.filter(({ noise }) => noise === 0),
);
write(
  'results/noise.csv',
  trials.filter(({ seed, samplingTime }) => seed <= 20 && samplingTime === 0.5),
);
