import { test } from 'node:test';
import fc from 'fast-check';
import { gaussLegendre, legendre } from '../../lib/numerics/legendre';
import { stencil } from '../../lib/numerics/stencil';
import { dot } from '../../lib/numerics/vector';
import { close } from '../close';

test('stencils match the tabulated ones', () => {
  close(stencil([-2, -1, 0, 1, 2], 0, 3), [-0.5, 1, 0, -1, 0.5], 1e-14);
  close(stencil([0, 1, 2], 0, 1), [-1.5, 2, -0.5], 1e-14);
});

test('a stencil on any nodes differentiates a cubic exactly', () => {
  const nodes = fc.uniqueArray(fc.integer({ min: -9, max: 9 }), { minLength: 4, maxLength: 7 });
  fc.assert(
    fc.property(nodes, fc.integer({ min: -9, max: 9 }), (x, at) =>
      close(
        dot(
          stencil(x, at, 2),
          x.map((v) => v ** 3),
        ),
        6 * at,
        1e-7,
      ),
    ),
    { seed: 1 },
  );
});

test('a Gauss rule integrates the highest power that it should', () => {
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 90 }), (n) => {
      const { points, weights } = gaussLegendre(n, 0, 1);
      close(
        dot(
          weights,
          points.map((x) => x ** (2 * n - 1)),
        ),
        1 / (2 * n),
        1e-14,
      );
    }),
    { seed: 1, numRuns: 20 },
  );
});

test('P3 and its derivatives', () =>
  close(
    legendre(0.5, 4, 3).map((row) => row[3]),
    [-0.4375, 0.375, 7.5, 15],
    1e-14,
  ));
