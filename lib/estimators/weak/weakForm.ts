// The space-time weak form: ∫∫ ψ u_t = Σ c_i ∫∫ ψ W_i(u) for many weights ψ, solved by generalised least squares.
import { fieldOf } from '../../fields/dataset';
import type { Band, WeightTable } from '../../functionals/compactWeights';
import type { Entry } from '../../functionals/model';
import { derivativeOf, monomial, type Term } from '../../functionals/term';
import { memo } from '../../numerics/memo';
import { Triangle } from '../../numerics/triangle';
import { addScaled, dot, range, sum } from '../../numerics/vector';
import { type Observations, relativeNoise, withoutNoise } from '../observations';
import type { Choice, Chooser, Regression } from '../selection';
import { blockNoise } from './covariance';
import { type Block, spaceWeights, timeBlocks } from './layout';
import { lookAlike } from './lookAlike';
import { clearOfMask, project, tablesFor } from './projection';

const MAX_PASSES = 8;
/** Below this relative noise, its presence in the regressors biases nothing that can be measured. */
const NEGLIGIBLE_NOISE = 2e-3;

/** A run's functionals by snapshot, term and weight. */
type Series = (snapshot: number) => Float64Array[];

/** One column of a block's equations: a term's functionals integrated against each weight in time. */
function column(bands: Band[], series: Series, term: number): Float64Array {
  const out = new Float64Array(series(bands[0].first)[term].length * bands.length);
  bands.forEach(({ first, weights }, b) =>
    weights.forEach((weight, j) => {
      if (weight === 0) return;
      const values = series(first + j)[term];
      for (let a = 0; a < values.length; a++) out[a * bands.length + b] += weight * values[a];
    }),
  );
  return out;
}

/** The series lists the field first and then the terms that have these coefficients. */
function residual([integral, rate]: WeightTable, series: Series, coefficients: readonly number[]): Float64Array {
  const out = column(rate, series, 0);
  coefficients.forEach(
    (coefficient, i) => coefficient !== 0 && addScaled(out, -coefficient, column(integral, series, i + 1)),
  );
  return out;
}

export interface WeakFit {
  choices: Choice[];
  /** The error of the integrals in time as a share of the rate; Infinity where runs are too short to tell. */
  timeError: number;
}

/** Fits the equation of each field over the same terms. */
export function weakForm(data: Observations, terms: readonly Term[], choose: Chooser): WeakFit {
  const families = spaceWeights(data, terms);
  const [tables, coarseTables] = [1, 2].map((stride) => tablesFor(data.domain, families, terms, stride));
  const blocks = timeBlocks(data);
  const clear = clearOfMask(data.domain, tables);
  const fields = range(0, data.fields).map((f) => monomial([], derivativeOf(f)));
  const observed = data.runs.map(({ states }) =>
    memo((k: number) => project(data, states[k], [...fields, ...terms], tables)),
  );
  const correcting = relativeNoise(data) > NEGLIGIBLE_NOISE;

  function fitEquation(target: number): { choice: Choice; timeError: number } {
    const seriesOf = (run: number): Series =>
      memo((k) => [observed[run](k)[target], ...observed[run](k).slice(fields.length)]);
    const series = data.runs.map((_, run) => seriesOf(run));
    const columnsOf = ({ table }: Block, source: Series): Float64Array[] =>
      terms.map((_, i) => column(table[0], source, i + 1));
    const plain = blocks.map((block) => columnsOf(block, series[block.run]));
    const coarseTerm = data.runs.map(({ states }) =>
      memo((term: Term) => memo((k: number) => project(data, states[k], [term], coarseTables)[0])),
    );
    let [timeSquares, rateSquares] = [0, 0];

    /** The equations, weighted for the errors that they have if these coefficients are right. */
    function regression(coefficients: number[] | undefined): Regression {
      const known = coefficients ?? terms.map(() => 0);
      const entries: Entry[] = terms.flatMap((term, i) => (known[i] ? { term, target, coefficient: known[i] } : []));
      const triangle = new Triangle(terms.length + 1);
      const row = new Float64Array(terms.length + 1);
      let noise = 0;
      [timeSquares, rateSquares] = [0, 0];
      blocks.forEach((block, b) => {
        const own = series[block.run];
        const misfit = residual(block.table, own, known);
        let columns: Float64Array[] = plain[b].map((values) => values.slice());
        let rate = column(block.table[1], own, 0);
        const hidden = clear ? range(0, rate.length).filter((i) => !clear[Math.floor(i / block.table[0].length)]) : [];
        rateSquares += dot(rate, rate);
        if (coefficients) {
          const { covariance, explain } = blockNoise(data, tables, block, entries, target);
          const inSpace: Series = memo((k) =>
            [fields[target], ...entries.map(({ term }) => term)].map((term) => coarseTerm[block.run](term)(k)),
          );
          const coarseInSpace = residual(
            block.table,
            inSpace,
            entries.map(({ coefficient }) => coefficient),
          );
          const coarseInTime = block.coarse ? residual(block.coarse, own, known) : misfit;
          const diagonal = range(0, misfit.length).map((i) => covariance.values[covariance.row(i) + i]);
          const [spaceErrors, timeErrors] = [coarseInSpace, coarseInTime].map((coarse) =>
            resolutionErrors(coarse, misfit, diagonal, block.table[0].length),
          );
          // An endless variance takes an equation out of the fit.
          for (const i of hidden) [spaceErrors[i], timeErrors[i]] = [1e30 * (diagonal[i] + misfit[i] ** 2), 0];
          diagonal.forEach((variance, i) => {
            noise += variance / (covariance.values[covariance.row(i) + i] += spaceErrors[i] + timeErrors[i]);
          });
          timeSquares += block.coarse ? sum(timeErrors) : Infinity;

          covariance.factor();
          if (correcting) {
            // Noise in a regressor that also sits in the residual biases least squares. So the regressors are taken
            // from the data less the noise that the residual reveals, which makes this a Gauss-Helmert step.
            // They are smoothed as well, or what noise is left would pass for information on high derivatives.
            const cleaned = memo((k: number) => data.runs[block.run].states[k].slice());
            explain(covariance.solve(misfit.slice()), (k, f, values) =>
              addScaled(fieldOf(cleaned(k), f, data.domain), -(data.sigma[f] ** 2), values),
            );
            columns = columnsOf(
              block,
              memo((k) => project(withoutNoise(data), data.smooth(cleaned(k)), [fields[target], ...terms], tables)),
            );
            rate = misfit;
            known.forEach((coefficient, i) => addScaled(rate, coefficient, columns[i]));
          }
          for (const values of [...columns, rate]) covariance.whiten(values);
        }
        const skipped = new Set(hidden);
        for (let i = 0; i < rate.length; i++) {
          if (skipped.has(i)) continue;
          for (let j = 0; j < terms.length; j++) row[j] = columns[j][i];
          row[terms.length] = rate[i];
          triangle.add(row);
        }
      });
      // Without weights, noise in the regressors favours extra terms; a sparse start lets the later passes add what they need.
      return { triangle, noise, bias: !coefficients && correcting ? 0.02 * rateSquares : 0 };
    }

    /** The weights depend on the coefficients, so the two are found in turn. */
    function settle(start: Choice, given?: number[], passes: number = MAX_PASSES): Choice {
      let choice = start;
      for (let pass = 0; pass < passes; pass++) {
        const before = choice.coefficients;
        choice = choose(regression(before), target, given);
        const slack = (i: number): number => (correcting ? 0.3 * choice.standardErrors[i] : 0.01 * Math.abs(before[i]));
        if (choice.coefficients.every((value, i) => Math.abs(value - before[i]) <= slack(i))) break;
      }
      return choice;
    }

    /** Weights made for one equation are unfair to another, so likely rivals are fitted with weights of their own. */
    function challenged(choice: Choice): Choice {
      const likely = lookAlike(data, terms, tables, choice);
      if (!likely) return choice;
      // Under different weights, two right equations leave sums of squares that differ by their own scatter.
      const margin = choice.price / 2 + 2 * Math.sqrt(2 * choice.noise);
      const other = settle(likely, likely.support, 2);
      if (other.rss - choice.rss > 2 * margin) return choice;
      const freed = settle(other);
      const saved = choice.support.length - freed.support.length;
      if (freed.rss < choice.rss + (saved > 0 ? saved * choice.price + margin : saved * choice.price - margin))
        return freed;
      return other.rss - choice.rss < margin ? { ...choice, rival: () => other.support } : choice;
    }

    const settled = settle(choose(regression(undefined), target));
    const choice = settled.selected && relativeNoise(data) > 1e-6 ? challenged(settled) : settled;
    return { choice, timeError: Math.sqrt(timeSquares / rateSquares) };
  }

  const fits = fields.map((_, target) => fitEquation(target));
  return { choices: fits.map(({ choice }) => choice), timeError: Math.max(...fits.map(({ timeError }) => timeError)) };
}

/**
 * The variance to allow each equation for the grid's resolution, from how much it changes at half the resolution
 * beyond what noise explains. Where a front is too sharp for the grid, this takes its equations out of the fit.
 */
function resolutionErrors(coarse: Float64Array, fine: Float64Array, noiseVariance: number[], inTime: number): number[] {
  const excess = noiseVariance.map((variance, i) => Math.max(0, (coarse[i] - fine[i]) ** 2 - 25 * variance));
  // One difference may be small by chance, so each equation takes the worst of its neighbours.
  return excess.map((_, i) => Math.max(...[-inTime, -1, 0, 1, inTime].map((shift) => excess[i + shift] ?? 0)) / 16);
}
