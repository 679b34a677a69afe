// Data on rectangles and networks, from closed forms and from solvers that share nothing with the library's.
import { dataset, interval, model, random, range, rectangle } from '../lib';
import { evenly, rungeKutta } from './cases';

export const torus = (length, nx, ny = nx) =>
  rectangle(...[nx, ny].map((points) => interval(0, length, { periodic: true, points })));

/** A sum of damped travelling waves, which solves the equation exactly. */
export function advectionDiffusion(domain, count) {
  const source = random(1);
  const waves = range(0, 4).flatMap((k) =>
    range(-3, 4).map((l) => ({ k, l, size: source.normal() / (1 + Math.hypot(k, l)), phase: 7 * source.uniform() })),
  );
  const exact = (t) => (x, y) =>
    waves.reduce(
      (u, { k, l, size, phase }) =>
        u +
        size *
          Math.exp(-(0.05 * k * k + 0.02 * k * l + 0.03 * l * l) * t) *
          Math.cos(k * (x - t) + l * (y - t / 2) + phase),
      0,
    );
  const times = evenly(3, count);
  return {
    data: dataset(domain, [{ times, states: times.map((t) => domain.sample(exact(t))) }]),
    truth: model({ u_x: -1, u_y: -0.5, u_xx: 0.05, u_xy: 0.02, u_yy: 0.03 }),
  };
}

/** The λ-ω system, by sixth-order differences on a periodic square. */
export function reactionDiffusion(n, count, end = 5) {
  const [domain, h, a] = [torus(20, n), 20 / n, Math.PI / 10];
  const weights = [1 / 90, -3 / 20, 3 / 2, -49 / 18, 3 / 2, -3 / 20, 1 / 90];
  const rate = (state) =>
    state.map((own, p) => {
      const [first, i, j] = [p - (p % (n * n)), p % n, Math.floor(p / n) % n];
      const [u, v] = [state[i + n * j], state[n * n + i + n * j]];
      let laplacian = 0;
      for (let s = 0; s < 7; s++)
        laplacian +=
          weights[s] * (state[first + ((i + s - 3 + n) % n) + n * j] + state[first + i + n * ((j + s - 3 + n) % n)]);
      return (0.1 * laplacian) / h ** 2 + own + (u * u + v * v) * (first === 0 ? v - u : -u - v);
    });
  const start = [
    (x, y) => 0.8 * Math.sin(a * x + Math.cos(a * y)) + 0.2 * Math.cos(2 * a * y),
    (x, y) => 0.7 * Math.cos(a * y + 1) * Math.cos(a * x) + 0.3 * Math.sin(a * (2 * x + y)),
  ];
  const times = evenly(end, count);
  return {
    data: dataset(
      domain,
      [
        {
          times,
          states: rungeKutta(
            rate,
            start.flatMap((f) => [...domain.sample(f)]),
            times,
            0.02,
          ),
        },
      ],
      { fields: 2 },
    ),
    truth: model({
      u: { u: 1, 'u^3': -1, 'u*v^2': -1, 'u^2*v': 1, 'v^3': 1, u_xx: 0.1, u_yy: 0.1 },
      v: { v: 1, 'u^3': -1, 'u*v^2': -1, 'u^2*v': -1, 'v^3': -1, v_xx: 0.1, v_yy: 0.1 },
    }),
  };
}

export const SCHRODINGER = model({ u: { v_xx: -0.5, 'u^2*v': -1, 'v^3': -1 }, v: { u_xx: 0.5, 'u^3': 1, 'u*v^2': 1 } });
