// Data with known equations, shared by the tests and the benchmarks.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { dataset, grid, model, range, readDataset } from '../lib';
import { coefficientErrors } from '../lib/functionals/model';

const PUBLIC = join(__dirname, '../../shared/data/pde');
export const noPublicData = !existsSync(PUBLIC) && 'the public files are not in ../shared/data';
export const publicFile = (name) => join(PUBLIC, `${name}.mat`);

const EQUATIONS = {
  burgers: { 'u*u_x': -1, u_xx: 0.1 },
  kdv: { 'u*u_x': -6, u_xxx: -1 },
  kuramoto_sivishinky: { 'u*u_x': -1, u_xx: -1, u_xxxx: -1 },
  KS: { 'u*u_x': -1.591549, u_xx: -0.1688686, u_xxxx: -0.001901108 },
  burgers_shock: { 'u*u_x': -1, u_xx: 0.01 / Math.PI },
};
export const publicCase = async (name) => ({
  data: await readDataset(publicFile(name)),
  truth: model(EQUATIONS[name]),
});

export const termNames = ({ equations }) =>
  Object.entries(equations)
    .flatMap(([field, terms]) => Object.keys(terms).map((name) => `${field}: ${name}`))
    .sort();
export const relativeError = (estimate, truth) =>
  Math.hypot(...coefficientErrors(estimate, truth)) / Math.hypot(...truth.coefficients);

/** Runs of two snapshots, no two sharing one. */
export function disjointPairs(data) {
  const cut = (list, i) => list.slice(2 * i, 2 * i + 2);
  return {
    ...data,
    runs: data.runs.flatMap(({ times, states }) =>
      range(0, times.length >> 1).map((i) => ({ times: cut(times, i), states: cut(states, i) })),
    ),
  };
}

export const evenly = (end, count) => range(0, count).map((k) => (end * k) / (count - 1));

/** Classical Runge-Kutta: the states at `times`, from `start` at time zero. */
export function rungeKutta(rate, start, times, longestStep) {
  let [u, now] = [Float64Array.from(start), 0];
  return times.map((end) => {
    const steps = Math.ceil((end - now) / longestStep);
    const h = (end - now) / steps;
    const ahead = (slope, share) => rate(u.map((value, i) => value + share * h * slope[i]));
    for (let step = 0; step < steps; step++) {
      const a = rate(u);
      const b = ahead(a, 0.5);
      const c = ahead(b, 0.5);
      const d = ahead(c, 1);
      u = u.map((value, i) => value + (h / 6) * (a[i] + 2 * b[i] + 2 * c[i] + d[i]));
    }
    now = end;
    return u;
  });
}

/** A solver that shares nothing with the library's: fourth-order differences on a grid `finer` times the one reported. */
export function finiteDifferences({ rate, start, length, points, times, step, ends = 'periodic', finer = 2 }) {
  const periodic = ends === 'periodic';
  const n = periodic ? points * finer : (points - 1) * finer + 1;
  const h = length / (periodic ? n : n - 1);
  const sign = ends === 'dirichlet' ? -1 : 1;
  const at = (u, i) => (i >= 0 && i < n ? u[i] : periodic ? u[(i + n) % n] : sign * u[i < 0 ? -i : 2 * n - 2 - i]);
  const slopes = (u) =>
    u.map((value, i) => {
      const [a, b, c, d] = [at(u, i - 2), at(u, i - 1), at(u, i + 1), at(u, i + 2)];
      return rate(value, (8 * (c - b) + a - d) / (12 * h), (16 * (b + c) - 30 * value - a - d) / (12 * h * h), i * h);
    });
  const states = rungeKutta(
    slopes,
    range(0, n).map((i) => start(i * h)),
    times,
    step,
  ).map((u) => u.filter((_, i) => i % finer === 0));
  return dataset(
    grid(
      range(0, points).map((i) => i * finer * h),
      periodic ? { period: length } : {},
    ),
    [{ times, states }],
  );
}

export const ripple = (x) => 0.5 * Math.sin(x) + 0.4 * Math.cos(2 * x + 1) + 0.2 * Math.sin(3 * x);
export const CIRCLE = { length: 2 * Math.PI, points: 96, times: evenly(2, 61), step: 4e-3, start: ripple };

const own = (equation, setup) => () => ({ truth: model(equation), data: finiteDifferences({ ...CIRCLE, ...setup }) });
export const OWN = {
  'Allen-Cahn': own(
    { u: 1, 'u^3': -1, u_xx: 0.02 },
    { rate: (u, _, uxx) => u - u ** 3 + 0.02 * uxx, times: evenly(3, 61) },
  ),
  'Fisher-KPP': own(
    { u: 1, 'u^2': -1, u_xx: 0.1 },
    {
      rate: (u, _, uxx) => u - u * u + 0.1 * uxx,
      start: (x) => 0.6 * Math.exp(-2 * (x - 3) ** 2) + 0.2 * Math.exp(-3 * (x - 7) ** 2),
      length: 10,
      points: 101,
      times: evenly(5, 51),
      ends: 'neumann',
    },
  ),
  'advection-diffusion': own(
    { u_x: -1, u_xx: 0.05 },
    { rate: (_, ux, uxx) => 0.05 * uxx - ux, start: (x) => Math.exp(2 * Math.cos(x)) },
  ),
  'nonlinear diffusion': own(
    { 'u*u_xx': 0.1 },
    { rate: (u, _, uxx) => 0.1 * u * uxx, start: (x) => 1.2 + ripple(x), step: 2e-3 },
  ),
  Burgers: own({ 'u*u_x': -1, u_xx: 0.1 }, { rate: (u, ux, uxx) => 0.1 * uxx - u * ux, start: (x) => 0.5 + ripple(x) }),
};

/** Cells closing a scratch, in micrometres and hours: 5 times by 38 points, with zero flux at the ends. */
export const laboratory = own(
  { u: 0.05, 'u^2': -0.05 / 1.7e-3, u_xx: 1000 },
  {
    rate: (u, _, uxx) => 0.05 * u * (1 - u / 1.7e-3) + 1000 * uxx,
    start: (x) => 1e-3 * (1 + (Math.tanh((x - 1250) / 80) - Math.tanh((x - 750) / 80)) / 2),
    length: 2000,
    points: 38,
    times: evenly(48, 5),
    step: 0.02,
    ends: 'neumann',
    finer: 4,
  },
);

/** Its fronts look much like those of u_t = u - u^2, with no diffusion. */
export const nagumo = own(
  { u: -0.25, 'u^2': 1.25, 'u^3': -1, u_xx: 0.5 },
  {
    rate: (u, _, uxx) => u * (1 - u) * (u - 0.25) + 0.5 * uxx,
    start: (x) => Math.exp(-(((x - 40) / 5) ** 2)),
    length: 80,
    points: 256,
    times: evenly(40, 81),
    step: 0.02,
  },
);
