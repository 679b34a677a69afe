// The paper's experiments as plain functions of the seed. The notebooks build the same ones step by step.
import { average } from '../estimators/average';
import { direct } from '../estimators/direct';
import { edmd, type Spectrum } from '../estimators/edmd';
import { type Identification, liftTerms } from '../estimators/identification';
import { lifting } from '../estimators/lifting';
import { stackedLifting } from '../estimators/stackedLifting';
import { type Dataset, subsample } from '../fields/dataset';
import { interval } from '../fields/domain';
import { addNoise } from '../fields/noise';
import { bump, type Functional, innerProduct, power } from '../functionals/functional';
import { rmse } from '../functionals/model';
import { graphonTerms, polynomialTerms } from '../functionals/families';
import { random } from '../numerics/random';
import { simulate } from '../simulators/simulate';
import { burgers, graphonDynamics, thirdOrderPde } from '../simulators/systems';

export const burgersData = (seed: number): Dataset =>
  simulate(burgers, { runs: 10, pairsPerRun: 5, samplingTime: 0.2, seed });

export const pdeData = (seed: number, samplingTime: number = 0.3): Dataset =>
  simulate(thirdOrderPde, { runs: 25, pairsPerRun: 2, samplingTime, seed });

export const graphonData = (seed: number, samplingTime: number = 0.5): Dataset =>
  simulate(graphonDynamics, { runs: 30, pairsPerRun: 2, samplingTime, seed });

export const PDE_TERMS = polynomialTerms({ degree: 2, order: 3 });
export const PDE_WEIGHTS = [1, 0.5].map((sharpness) => bump({ centre: 0, radius: 5, sharpness }));
export const GRAPHON_TERMS = ['1', 'u', 'u^2', 'u^3', ...graphonTerms({ degree: 2 })];

export function burgersBasis(seed: number): Functional[] {
  const source = random(seed);
  return [1, 2, 3].flatMap(() => {
    const [a, b] = [source.uniform(), source.uniform()];
    const weight = (x: number): number => Math.cos(((a * x + b) * Math.PI) / 2);
    return [1, 2, 3].flatMap((k) => [1, 2, 3].map((l) => power(innerProduct(weight, `u^${k}`), l)));
  });
}

/** The relative distance from -α (π/2)² to the nearest estimate, for α from 1 to 6. */
export function burgersErrors({ eigenvalues }: Spectrum): number[] {
  return [1, 2, 3, 4, 5, 6].map((alpha) => {
    const rate = (alpha * Math.PI ** 2) / 4;
    return Math.min(...eigenvalues.map(({ re, im }) => Math.hypot(re + rate, im))) / rate;
  });
}

export const burgersSpectrum = (seed: number): Spectrum => edmd(burgersData(seed), burgersBasis(seed));

export function graphonFit(data: Dataset): Identification {
  return stackedLifting(
    data,
    GRAPHON_TERMS,
    [1, 2, 3, 4].map(
      (j) =>
        (x: number): number =>
          x ** j,
    ),
  );
}

export interface Trial {
  seed: number;
  samplingTime: number;
  noise: number;
  method: string;
  rmse: number;
  discarded: boolean;
}

/** One experiment of the last two figures: both methods at each sampling time, then at each noise level. */
export function comparison(seed: number, noiseLevels: number[]): Trial[] {
  const fine = simulate(thirdOrderPde, { runs: 25, pairsPerRun: 20, samplingTime: 0.05, seed });
  const domain = interval(0, 5, { points: 101, accuracy: 2 });
  const settings = [...[1, 2, 4, 6, 8, 10].map((every) => [every, 0]), ...noiseLevels.map((noise) => [10, noise])];
  return settings.flatMap(([every, noise]) => {
    const data = addNoise(subsample({ ...fine, domain }, { every, pairsPerRun: 2 }), { level: noise, seed });
    const lifted = PDE_WEIGHTS.map((weight) => liftTerms(data, PDE_TERMS, weight));
    return Object.entries({ lifting, direct }).map(([method, estimate]) => {
      const { model, discarded } = average(lifted.map((values) => estimate(values, PDE_TERMS)));
      return { seed, samplingTime: every / 20, noise, method, rmse: rmse(model, thirdOrderPde.model), discarded };
    });
  });
}
