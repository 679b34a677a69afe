import assert from 'node:assert/strict';
import { test } from 'node:test';
import {
  average,
  bump,
  direct,
  graphonDynamics,
  lifting,
  median,
  model,
  range,
  rmse,
  simulate,
  thirdOrderPde,
} from '../../lib';
import { GRAPHON_TERMS, graphonData, graphonFit, PDE_TERMS } from '../../lib/cli/paperExperiments';
import { close } from '../close';

test('on an invariant subspace lifting is exact and the direct method has its known bias', () => {
  // u_t = 3 - 2u, observed through the functionals 1 and u.
  const starts = [0, 1, 5];
  const values = {
    theta1: starts.map((u) => [1, u]),
    theta2: starts.map((u) => [1, 1.5 + (u - 1.5) / Math.E]),
    samplingTime: 0.5,
  };
  close(lifting(values, ['1', 'u']).model.coefficients, [3, -2], 1e-12);
  close(
    direct(values, ['1', 'u']).model.coefficients,
    [3, -2].map((c) => c * (1 - 1 / Math.E)),
    1e-12,
  );
  assert.throws(() => lifting(values, ['1', 'u^2']), /with u among them/);
});

test('the error vanishes with the sampling time, and u is added if left out', () => {
  const [coarse, fine] = [1e-2, 1e-3].map((samplingTime) =>
    median(
      range(1, 4).map((seed) => {
        const data = simulate(thirdOrderPde, {
          runs: 25,
          pairsPerRun: 1,
          samplingTime,
          seed,
          runIn: 0.1,
          tolerance: 1e-9,
        });
        return rmse(lifting(data, PDE_TERMS.slice(1), bump({ centre: 2.5, radius: 2.5 })).model, thirdOrderPde.model);
      }),
    ),
  );
  assert.ok(fine < coarse / 4 && fine < 0.01, `${coarse}, ${fine}`);
});

test('one weight cannot identify the graphon; four can, in the median over seeds 1 to 20', () => {
  const single = lifting(graphonData(1, 0.01), GRAPHON_TERMS, (x) => x);
  assert.ok(single.rank === 7 && rmse(single.model, graphonDynamics.model) > 0.05);
  assert.match(single.warnings.join(), /linearly dependent/);
  for (const [samplingTime, limit] of [
    [0.5, 0.15],
    [0.01, 2e-3],
  ]) {
    close(
      median(
        range(1, 21).map((seed) => rmse(graphonFit(graphonData(seed, samplingTime)).model, graphonDynamics.model)),
      ),
      0,
      limit,
    );
  }
});

test('averaging discards estimates that disagree', () => {
  const of = (u) => ({ model: model({ u }), rank: 1, condition: 1, warnings: [] });
  const [near, far] = [average([of(1), of(2)]), average([of(1), of(2.5)])];
  assert.deepEqual([near.model.coefficients, near.discarded, far.discarded], [[1.5], false, true]);
  assert.throws(() => average([]), /one or more/);
});
