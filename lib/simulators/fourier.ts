// Fourier discretisation on a periodic interval, with products formed on a grid fine enough not to alias.
import { derivativeSymbol, isUniform } from '../fields/axis';
import { type Domain, interval, type Profile } from '../fields/domain';
import { addMonomial, addTerm, highestOrder, type Jet } from '../functionals/evaluate';
import type { Model } from '../functionals/model';
import { fastLength, RealFft } from '../numerics/fft';
import { addScaled, norm, range } from '../numerics/vector';
import { exponential, type SplitSystem } from './exponential';
import type { Discretisation, StepLimits } from './stepping';

/** Moves between values on n even points and the coefficients of the first `waves` waves. */
function transforms(
  n: number,
  waves: number,
): {
  analyse(values: Float64Array, out: Float64Array): void;
  synthesise(state: Float64Array, out: Float64Array): void;
} {
  const fft = new RealFft(n);
  const spectrum = new Float64Array(2 * (Math.floor(n / 2) + 1));
  const shared = 2 * Math.min(waves, Math.ceil(n / 2));
  return {
    analyse(values: Float64Array, out: Float64Array): void {
      fft.forward(values, spectrum);
      out.fill(0, shared);
      for (let i = 0; i < shared; i++) out[i] = spectrum[i] / n;
      if (n % 2 === 0 && waves > n / 2) out[n] = spectrum[n] / (2 * n);
    },
    synthesise(state: Float64Array, out: Float64Array): void {
      spectrum.fill(0, shared);
      for (let i = 0; i < shared; i++) spectrum[i] = n * state[i];
      // Waves too fine for these points are sampled as coarser ones.
      for (let k = shared / 2; k < waves; k++) {
        const alias = k % n;
        const mirrored = Math.min(alias, n - alias);
        const real = mirrored === 0 || 2 * mirrored === n;
        spectrum[2 * mirrored] += (real ? 2 : 1) * n * state[2 * k];
        if (!real) spectrum[2 * mirrored + 1] += (alias === mirrored ? n : -n) * state[2 * k + 1];
      }
      fft.inverse(spectrum, out);
    },
  };
}

export function fourier(model: Model, domain: Domain, modes: number): Discretisation {
  const [axis] = domain.axes;
  const waves = Math.floor(modes / 2) + 1;
  const terms = model.terms.filter((_, i) => model.coefficients[i] !== 0);
  const degree = Math.max(
    1,
    ...terms.map((term) => (term.kind === 'monomial' ? term.power + Math.sign(term.order) : 1)),
  );
  const count = fastLength((degree + 1) * (waves - 1) + 1);
  const fine = interval(axis.from, axis.to, { periodic: true, points: count });
  const { analyse, synthesise } = transforms(count, waves);
  const symbols = range(0, highestOrder(terms) + 1).map((order) =>
    Float64Array.from(
      range(0, waves).flatMap((k) => derivativeSymbol((2 * Math.PI * k) / (axis.to - axis.from), order)),
    ),
  );
  const values = symbols.map(() => new Float64Array(count));
  const jet: Jet = { x: fine.x, quadrature: fine.quadrature, derivative: (d: number): Float64Array => values[d] };
  const pointwise = new Float64Array(count);
  const scratch = new Float64Array(2 * waves);

  function load(state: Float64Array, order: number): void {
    const symbol = symbols[order];
    for (let i = 0; i < scratch.length; i += 2) {
      scratch[i] = symbol[i] * state[i] - symbol[i + 1] * state[i + 1];
      scratch[i + 1] = symbol[i] * state[i + 1] + symbol[i + 1] * state[i];
    }
    synthesise(scratch, values[order]);
  }

  /** Each derivative's coefficient at the middle of its range goes into L, so that u*u_xx is not left stiff. */
  function split(start: Float64Array): SplitSystem {
    load(start, 0);
    const linear = new Float64Array(2 * waves);
    const rest = terms.filter(
      (term) => term.name !== 'u' && !(term.kind === 'monomial' && term.power === 0 && term.order > 0),
    );
    const factors = rest.map((term) => model.coefficient(term));
    const orders = [...new Set([0, ...rest.map((term) => highestOrder([term]))])];
    const frozen = symbols.map((symbol, order) => {
      pointwise.fill(0);
      rest.forEach((term, i) => {
        if (term.kind === 'monomial' && order > 1 && term.order === order)
          addMonomial(pointwise, factors[i], term.power, 0, jet);
      });
      const middle = (pointwise.reduce((a, b) => Math.min(a, b)) + pointwise.reduce((a, b) => Math.max(a, b))) / 2;
      addScaled(linear, middle + model.coefficient(order === 0 ? 'u' : `u_${'x'.repeat(order)}`), symbol);
      return middle;
    });
    function nonlinear(state: Float64Array, out: Float64Array): void {
      pointwise.fill(0);
      for (const order of orders) {
        load(state, order);
        if (frozen[order] !== 0) addScaled(pointwise, -frozen[order], values[order]);
      }
      for (let i = 0; i < rest.length; i++) addTerm(pointwise, factors[i], rest[i], jet);
      analyse(pointwise, out);
    }
    return { linear, nonlinear };
  }

  const even = isUniform([...domain.x, axis.to]) ? transforms(domain.size, waves) : undefined;
  return {
    encode(start: Float64Array | Profile): Float64Array {
      const state = new Float64Array(2 * waves);
      if (typeof start === 'function') analyse(fine.sample(start), state);
      else if (even) even.analyse(start, state);
      else analyse(axis.interpolation(fine.x)(start), state);
      return state;
    },
    decode(state: Float64Array): Float64Array {
      const out = new Float64Array(even ? domain.size : count);
      (even?.synthesise ?? synthesise)(state, out);
      return even ? out : fine.axes[0].interpolation(domain.x)(out);
    },
    advance: (start: Float64Array, times: readonly number[], limits: StepLimits): Float64Array[] =>
      exponential(split(start), start, times, limits),
    tail: (state: Float64Array): number => norm(state.subarray(-2 * Math.ceil(waves / 8))) / norm(state) || 0,
  };
}
