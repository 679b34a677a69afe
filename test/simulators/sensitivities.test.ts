import { test } from 'node:test';
import { interval, model } from '../../lib';
import { discretise } from '../../lib/simulators/flow';
import { close } from '../close';

for (const [name, domain, boundary] of [
  ['between ends', interval(0, Math.PI), 'dirichlet'],
  ['on a circle', interval(0, 2 * Math.PI, { periodic: true, points: 32 }), 'periodic'],
]) {
  test(`sensitivities ${name} match differences of the flow`, () => {
    const [times, limits] = [[0, 0.4], { tolerance: 1e-9, maxSteps: 1e4 }];
    const solverWith = (c) => discretise(model({ 'u*u_x': -1, u_xx: 0.5, 'u^2*u_xx': 0.1 + c }, boundary), domain, 32);
    const solver = solverWith(0);
    const [start, change] = [Math.sin, (x) => Math.sin(2 * x)].map((profile) => solver.encode(domain.sample(profile)));
    const end = (c, shift) =>
      solverWith(c).advance(
        start.map((value, i) => value + shift * change[i]),
        times,
        limits,
      )[1];
    const slope = (a, b) => a.map((value, i) => (value - b[i]) / 2e-4);
    const [byCoefficient, byStart] = solver.linearise(start, times, limits, model({ 'u^2*u_xx': 1 }).entries, [change])
      .sensitivities[1];
    close(byCoefficient, slope(end(1e-4, 0), end(-1e-4, 0)), 2e-4);
    close(byStart, slope(end(0, 1e-4), end(0, -1e-4)), 2e-4);
  });
}
