import assert from 'node:assert/strict';
import { test } from 'node:test';
import { bump, heat, innerProduct, interval, koopman, lieGenerator, model, pointValue, power } from '../../lib';
import { close } from '../close';

const domain = interval(0, 1);
const u = domain.sample((x) => x * x);

test('functionals match their closed forms', () => {
  close(innerProduct((x) => x, 'u*u_x')(u, domain), 2 / 5, 1e-12);
  close(power(pointValue(0.123), 2)(u, domain), 0.123 ** 4, 1e-14);
  close([1, 2, 4].map(bump({ centre: 1, radius: 2 })), [Math.exp(-1), Math.exp(-4 / 3), 0], 1e-15);
  assert.throws(() => pointValue(2)(u, domain), /outside the domain/);
});

test('the generator of a user-written functional follows the chain rule', () => {
  const zeta = (state, on) => Math.exp(on.integrate(state));
  close(lieGenerator(model({ u_xx: 1, 'u^2': 5 }), zeta)(u, domain), 3 * Math.exp(1 / 3), 1e-8);
});

test("powers of the heat equation's first mode are eigenfunctionals", () => {
  const state = heat.domain.sample((x) => (1 - x * x) * Math.exp(x));
  for (const alpha of [1, 3]) {
    const zeta = power(
      innerProduct((x) => Math.cos((Math.PI * x) / 2)),
      alpha,
    );
    const [rate, value] = [(-alpha * Math.PI ** 2) / 4, zeta(state, heat.domain)];
    close(lieGenerator(heat.model, zeta)(state, heat.domain), rate * value, 1e-8);
    close(koopman(heat.model, 0.3, zeta)(state, heat.domain), Math.exp(0.3 * rate) * value, 1e-8);
  }
});
