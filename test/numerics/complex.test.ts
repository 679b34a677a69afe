import assert from 'node:assert/strict';
import { test } from 'node:test';
import { abs, complex, divide, log, multiply, sqrt, subtract } from '../../lib/numerics/complex';

test('products and quotients are right where squares would overflow', () => {
  assert.deepEqual(multiply(complex(1, 2), complex(3, 4)), complex(-5, 10));
  assert.ok(abs(subtract(divide(complex(-5e200, 1e201), complex(3e200, 4e200)), complex(1, 2))) < 1e-15);
});

test('the negative axis belongs to the upper side of the cut', () => {
  assert.deepEqual(sqrt(complex(-3, -4)), complex(1, -2));
  assert.deepEqual(sqrt(complex(-4, -0)), complex(0, 2));
  assert.deepEqual(log(complex(-1, -0)).im, Math.PI);
});

test('the logarithm keeps its digits near 1', () => {
  assert.ok(Math.abs(log(complex(1, 1e-10)).re / 5e-21 - 1) < 1e-14);
});
