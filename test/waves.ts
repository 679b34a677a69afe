// Linear systems whose fields and eigenvalues are known in closed form.
import { dataset, interval, range } from '../lib';

export const circle = interval(0, 2 * Math.PI, { periodic: true, points: 64 });
export const evenTimes = (end, count) => range(0, count).map((k) => (end * k) / (count - 1));
export const sampled = (field, times, domain = circle) =>
  dataset(domain, [{ times, states: times.map((t) => domain.sample((x) => field(x, t))) }]);
export const conjugates = (rates) => rates.flatMap(([re, im]) => (im ? [im, -im] : [0]).map((im) => ({ re, im })));

/** u_t = -c u_x + ν u_xx from a few Fourier modes. */
export function advection({ c = 1, nu = 0.05, waves = [1, 2, 3], phase = 0, mean = 0 } = {}) {
  const wave = (k, i, x, t) => (Math.exp(-nu * k * k * t) * Math.cos(k * (x - c * t) + i + phase)) / (1 + i / 2);
  return {
    field: (x, t) => waves.reduce((total, k, i) => total + wave(k, i, x, t), mean),
    exact: conjugates([...waves.map((k) => [-nu * k * k, c * k]), ...(mean ? [[0, 0]] : [])]),
  };
}

export const standing = {
  field: (x, t) => Math.sin(x) * Math.cos(2 * t) * Math.exp(-0.1 * t) + 0.5 * Math.sin(2 * x) * Math.cos(3.3 * t + 1),
  exact: conjugates([
    [-0.1, 2],
    [0, 3.3],
  ]),
};

const gap = (a, exact) => Math.hypot(a.re - exact.re, a.im - exact.im) / (Math.hypot(exact.re, exact.im) || 1);

/** The worst relative distance from an exact eigenvalue to a trusted one, or the other way round. */
export function mismatch(eigenvalues, exact) {
  const trusted = eigenvalues.filter((value) => value.trusted);
  return Math.max(
    ...exact.map((truth) => Math.min(...trusted.map((value) => gap(value, truth)))),
    ...trusted.map((value) => Math.min(...exact.map((truth) => gap(value, truth)))),
  );
}
