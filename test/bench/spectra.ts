import { addNoise, lift, median, random, range, spectrum } from '../../lib';
import { burgersBasis, burgersData } from '../../lib/cli/paperExperiments';
import { advection, evenTimes, mismatch, sampled } from '../waves';
import { heading, row, short } from './table';

const RUNG = (Math.PI / 2) ** 2;
const SEEDS = range(1, 51);
const trustedIn = ({ eigenvalues }) => eigenvalues.filter(({ trusted }) => trusted);

function burgers(name, seeds) {
  const lists = seeds.map((seed) => trustedIn(spectrum(lift(burgersData(seed), burgersBasis(seed)))));
  const all = lists.flat();
  const right = all.filter(
    ({ re, im }) => Math.hypot(re - Math.min(0, Math.round(re / RUNG)) * RUNG, im) <= 0.05 * RUNG,
  ).length;
  const typical = median(lists.map(({ length }) => length));
  const share = `${((100 * right) / all.length).toFixed(1)}% (${right}/${all.length})`;
  row(`${name}: trusted ones that are true`, '98%', share, right >= 0.98 * all.length);
  row(`${name}: median number trusted`, 5, typical, typical >= 5);
}

export function spectra() {
  heading('Trusted eigenvalues');
  burgers('Burgers, seeds 1 to 50, on which the limit of movement was chosen', SEEDS);
  burgers('Burgers, seeds 51 to 100', range(51, 101));

  // A missed eigenvalue and a false one that is trusted both count as errors.
  for (const [name, system, times] of [
    ['k = 1, 2, 3 to t = 5', {}, evenTimes(5, 101)],
    ['k = 0, 1, 3, 5 to t = 10', { nu: 0.1, waves: [1, 3, 5], mean: 0.5 }, evenTimes(10, 201)],
    ['k = 1, 2, 4, 7 to t = 2', { c: 0.7, nu: 0.02, waves: [1, 2, 4, 7] }, evenTimes(2, 41)],
  ]) {
    const { field, exact } = advection(system);
    const data = sampled(field, times);
    const clean = mismatch(spectrum(data).eigenvalues, exact);
    row(`advection-diffusion, ${name}, clean`, '1e-8', short(clean), clean <= 1e-8);
    const errors = SEEDS.map((seed) => mismatch(spectrum(addNoise(data, { level: 0.05, seed })).eigenvalues, exact));
    const hits = errors.filter((error) => error <= 0.01).length;
    const measured = `${hits}/50; median ${short(median(errors))}, worst ${short(Math.max(...errors))}`;
    row(`advection-diffusion, ${name}, 5% noise`, '50/50 within 1%', measured, hits === 50);
  }

  const times = evenTimes(5, 101);
  for (const [name, fit] of Object.entries({
    'a field': (normal) => spectrum(sampled(normal, times)),
    'a field, rank 10': (normal) => spectrum(sampled(normal, times), { rank: 10 }),
    'two sensors': (normal) => spectrum({ runs: [{ times, states: times.map(() => [normal(), normal()]) }] }),
  })) {
    const count = SEEDS.flatMap((seed) => trustedIn(fit(random(seed).normal))).length;
    row(`pure noise, ${name}: trusted in 50 seeds`, 0, count, count === 0);
  }
}
