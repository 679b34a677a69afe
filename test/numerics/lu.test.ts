import { test } from 'node:test';
import fc from 'fast-check';
import { Matrix } from 'ml-matrix';
import { ComplexLu, RealLu } from '../../lib/numerics/lu';
import { addProduct, multiplyVector } from '../../lib/numerics/products';
import { random } from '../../lib/numerics/random';
import { close } from '../close';

function forRandomMatrices(check) {
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 13 }), fc.nat(), (n, seed) => {
      const source = random(seed);
      const draw = (length) => Float64Array.from({ length }, source.normal);
      const a = draw(n * n);
      check(n, a, draw, (x) =>
        Matrix.from1DArray(n, n, a)
          .mmul(Matrix.from1DArray(n, x.length / n, x))
          .to1DArray(),
      );
    }),
    { seed: 1 },
  );
}

test('shifted real and complex systems are solved', () =>
  forRandomMatrices((n, a, draw, times) => {
    const [x, y] = [draw(n), draw(n)];
    const b = x.map((v, i) => 0.3 * v - times(x)[i]);
    const [re, im] = [b.map((v, i) => v - 2 * y[i]), y.map((v, i) => 0.3 * v + 2 * x[i] - times(y)[i])];
    const [real, complex] = [new RealLu(n), new ComplexLu(n)];
    real.factor(a, 0.3);
    real.solve(b);
    complex.factor(a, 0.3, 2);
    complex.solve(re, im);
    close([...b, ...re, ...im], [...x, ...x, ...y], 1e-9);
  }));

test('flat products agree with ml-matrix', () =>
  forRandomMatrices((n, a, draw, times) => {
    const [x, b, ax, ab] = [draw(n), draw(3 * n), new Float64Array(n), new Float64Array(3 * n)];
    multiplyVector(a, x, ax);
    addProduct(a, b, n, ab);
    close([...ax, ...ab], [...times(x), ...times(b)], 1e-12);
  }));
