import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { grid, interval, range } from '../../lib';
import { close } from '../close';

const uneven = (n) => range(0, n).map((i) => (2 * Math.PI * i) / n + 0.3 * Math.sin((2 * Math.PI * i) / n));
const domains = {
  uniform: interval(0, 2 * Math.PI, { points: 201 }),
  chebyshev: interval(0, 2 * Math.PI, { points: 40, spacing: 'chebyshev' }),
  uneven: grid([...uneven(200), 2 * Math.PI]),
  periodic: interval(0, 2 * Math.PI, { periodic: true, points: 45 }),
  'uneven periodic': grid(uneven(200), { period: 2 * Math.PI }),
};

for (const [name, domain] of Object.entries(domains)) {
  test(`calculus on a ${name} grid`, () => {
    const u = domain.sample((x) => Math.sin(2 * x + 1));
    for (const k of [1, 2, 3])
      close(
        domain.derivative(u, k),
        domain.sample((x) => 2 ** k * Math.sin(2 * x + 1 + (k * Math.PI) / 2)),
        1e-6,
      );
    close(domain.integrate(u.map((v) => v * v)), Math.PI, 1e-8);
    close(domain.axes[0].interpolation([0.01, 6.27])(u), [Math.sin(1.02), Math.sin(13.54)], 1e-9);
  });
}

test('accuracy 2 is central differences and the trapezoid rule', () => {
  const domain = interval(0, 4, { points: 5, accuracy: 2 });
  close(domain.quadrature, [0.5, 1, 1, 1, 0.5], 1e-14);
  close(domain.derivative(Float64Array.of(0, 0, 1, 0, 0), 2).slice(1, 4), [1, -2, 1], 1e-14);
});

test('any grid, in any units, is exact on a straight line', () => {
  const gaps = fc.array(fc.integer({ min: 1, max: 30 }), { minLength: 2, maxLength: 25 });
  fc.assert(
    fc.property(gaps, fc.integer({ min: -9, max: 9 }), (steps, exponent) => {
      let end = 0;
      const domain = grid([0, ...steps.map((step) => (end += step * 10 ** exponent))]);
      close(domain.integrate(domain.x) / end ** 2, 0.5, 1e-10);
      close(
        domain.derivative(domain.x, 1),
        domain.sample(() => 1),
        1e-9,
      );
    }),
    { seed: 1 },
  );
});

test('bad grids are refused', () => {
  assert.throws(() => grid([0, 2, 1]), /does not increase at index 2/);
  assert.throws(() => grid([0, NaN]), /NaN at index 1/);
  assert.throws(() => grid([0, 1, 2], { period: 2 }), /repeated end point/);
  assert.throws(() => interval(1, 0), /lower end first/);
  assert.throws(() => interval(0, 1).integrate(new Float64Array(3)), /3 values on a domain of 101/);
});
