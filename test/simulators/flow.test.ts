import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import {
  BlowUpError,
  burgers,
  flow,
  graphonDynamics,
  grid,
  interval,
  model,
  range,
  simulate,
  thirdOrderPde,
} from '../../lib';
import { close } from '../close';
import reference from './reference.json';

const circle = interval(0, 2 * Math.PI, { periodic: true, points: 32 });
const follows = (equation, domain, exact, time, tolerance) =>
  close(
    flow(equation, domain)((x) => exact(x, 0), [0, time]).states[1],
    domain.sample((x) => exact(x, time)),
    tolerance,
  );

// Solutions from SciPy's LSODA and DOP853.
for (const { system, a, b, t, x, u } of reference) {
  test(`${system} with a = ${a} agrees with SciPy`, () => {
    const { model: equation, initialState } = { burgers, dispersive: thirdOrderPde, graphon: graphonDynamics }[system];
    const draws = [a, b];
    const { states } = flow(equation, grid(x), { modes: 64, tolerance: 1e-10 })(
      initialState({ uniform: () => draws.shift() }),
      [0, ...t],
    );
    u.forEach((expected, k) => close(states[k + 1], expected, system === 'dispersive' ? 1e-7 : 1e-10));
  });
}

test('Burgers agrees with Cole-Hopf, between ends and on a circle', () => {
  const exact = (k) => (x, t) => (2 * k * Math.sin(k * (x + 1))) / (1.5 * Math.exp(k * k * t) + Math.cos(k * (x + 1)));
  follows(burgers.model, burgers.domain, exact(Math.PI / 2), 0.4, 1e-8);
  follows(model({ 'u*u_x': -1, u_xx: 1 }), circle, exact(1), 0.4, 1e-7);
});

test('a KdV soliton keeps its shape', () =>
  follows(
    model({ 'u*u_x': -6, u_xxx: -1 }),
    interval(-25, 25, { periodic: true, points: 256 }),
    (x, t) => 0.5 / Math.cosh((x - t) / 2) ** 2,
    2,
    1e-6,
  ));

test('any linear periodic equation moves a wave as its symbol says, on any grid', () => {
  const uneven = grid(
    range(0, 30).map((i) => i / 5 + 0.02 * Math.sin(i)),
    { period: 2 * Math.PI },
  );
  const tenths = fc.integer({ min: 0, max: 9 }).map((n) => n / 10);
  fc.assert(
    fc.property(
      tenths,
      tenths,
      tenths,
      fc.constantFrom(circle, uneven, interval(0, 2 * Math.PI, { periodic: true, points: 9 })),
      (c, d, e, domain) =>
        follows(
          model({ u_x: c, u_xx: d, u_xxx: e }),
          domain,
          (x, t) => Math.exp(-4 * d * t) * Math.cos(2 * x + (2 * c - 8 * e) * t),
          0.7,
          1e-10,
        ),
    ),
    { seed: 1, numRuns: 20 },
  );
});

test('nonlinear diffusion on a circle conserves the integral of log u', () => {
  const { states } = flow(model({ 'u*u_xx': 1 }), circle)((x) => 2 + Math.sin(x), [0, 0.5]);
  close(...states.map((state) => circle.integrate(state.map(Math.log))), 1e-7);
  assert.ok(Math.max(...states[1]) < 2.5);
});

test('Neumann ends, and ends that follow given values', () => {
  follows(model({ u_xx: 1, u: 1 }, 'neumann'), interval(0, Math.PI), (x, t) => Math.exp(t) + Math.cos(x), 1, 1e-7);
  const front = (x, t) => (1 + Math.exp(x / Math.sqrt(6) - (5 * t) / 6)) ** -2;
  const ends = { left: { u: (t) => front(-3, t) }, right: { u: (t) => front(4, t) } };
  follows(model({ u_xx: 1, u: 1, 'u^2': -1 }, ends), interval(-3, 4), front, 2, 1e-7);
});

test('a blow-up gives its time', () => {
  for (const domain of [circle, interval(0, 1)]) {
    assert.throws(
      () => flow(model({ 'u^2': 1 }), domain)(() => 2, [0, 1]),
      (error) => error instanceof BlowUpError && Math.abs(error.time - 0.5) < 1e-4 && error.message.includes('t = 0.5'),
    );
  }
});

test('equations with no solution are refused', () => {
  assert.throws(() => flow(model({ u_xx: -1 }), circle)(Math.sin, [0, 1]), BlowUpError);
  assert.throws(() => flow(model({ u_xx: -1 }, 'dirichlet'), interval(0, 1))((x) => x * (1 - x), [0, 1]), BlowUpError);
  assert.throws(
    () => flow(model({ u_xxx: 1 }, 'dirichlet'), interval(0, 1))(Math.sin, [0, 1]),
    /needs 3 boundary conditions/,
  );
  assert.throws(() => flow(burgers.model, circle), /Only one of the model and the domain is periodic/);
});

test('the seed fixes a data set, and the sampling time must be positive', () => {
  const make = (seed, samplingTime = 0.5) =>
    simulate(graphonDynamics, { runs: 2, pairsPerRun: 1, samplingTime, seed }).runs;
  assert.deepEqual(make(1), make(1));
  assert.notDeepEqual(make(1), make(2));
  assert.throws(() => make(1, 0), /sampling time is 0/);
});
