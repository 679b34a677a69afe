import { derivativeSymbol, isUniform } from '../fields/axis';
import { type Domain, interval } from '../fields/domain';
import { fastLength, RealFft } from '../numerics/fft';
import { memo, weakMemo } from '../numerics/memo';
import { norm, range } from '../numerics/vector';

/** One field as a sum of waves: `length` numbers, real and imaginary parts in turn. */
export interface WaveSpace {
  readonly length: number;
  /** The grid where products are formed. */
  readonly nodes: Domain;
  /** What a derivative multiplies each wave by. */
  symbol(orders: readonly number[]): Float64Array;
  /** Writes a derivative's values at the nodes. */
  synthesise(waves: Float64Array, orders: readonly number[], out: Float64Array): void;
  analyse(values: Float64Array, out: Float64Array): Float64Array;
  fromGrid(values: Float64Array): Float64Array;
  toGrid(waves: Float64Array): Float64Array;
  /** The share of the finest waves. */
  tail(waves: Float64Array): number;
}

interface Transform {
  analyse(values: Float64Array, out: Float64Array): Float64Array;
  synthesise(waves: Float64Array, out: Float64Array): Float64Array;
}

/** Moves between values on n even points and the coefficients of the first `count` waves. */
function transform(n: number, count: number): Transform {
  const fft = new RealFft(n);
  const spectrum = new Float64Array(2 * (Math.floor(n / 2) + 1));
  const shared = 2 * Math.min(count, Math.ceil(n / 2));
  return {
    analyse(values: Float64Array, out: Float64Array): Float64Array {
      fft.forward(values, spectrum);
      out.fill(0, shared);
      for (let i = 0; i < shared; i++) out[i] = spectrum[i] / n;
      if (n % 2 === 0 && count > n / 2) out[n] = spectrum[n] / (2 * n);
      return out;
    },
    synthesise(waves: Float64Array, out: Float64Array): Float64Array {
      spectrum.fill(0, shared);
      for (let i = 0; i < shared; i++) spectrum[i] = n * waves[i];
      // Waves too fine for these points are sampled as coarser ones.
      for (let k = shared / 2; k < count; k++) {
        const alias = k % n;
        const mirrored = Math.min(alias, n - alias);
        const real = mirrored === 0 || 2 * mirrored === n;
        spectrum[2 * mirrored] += (real ? 2 : 1) * n * waves[2 * k];
        if (!real) spectrum[2 * mirrored + 1] += (alias === mirrored ? n : -n) * waves[2 * k + 1];
      }
      fft.inverse(spectrum, out);
      return out;
    },
  };
}

function build(domain: Domain, modes: number, degree: number): WaveSpace {
  const [axis] = domain.axes;
  const count = Math.floor(modes / 2) + 1;
  const nodes = interval(axis.from, axis.to, { periodic: true, points: fastLength((degree + 1) * (count - 1) + 1) });
  const onNodes = transform(nodes.size, count);
  const even = isUniform([...domain.x, axis.to]);
  const onGrid = even ? transform(domain.size, count) : onNodes;
  const same = (values: Float64Array): Float64Array => values;
  const [fromPoints, toPoints] = even
    ? [same, same]
    : [axis.interpolation(nodes.x), nodes.axes[0].interpolation(domain.x)];
  const symbol = memo((order: number) =>
    Float64Array.from(
      range(0, count).flatMap((k) => derivativeSymbol((2 * Math.PI * k) / (axis.to - axis.from), order)),
    ),
  );
  const scratch = new Float64Array(2 * count);
  return {
    length: 2 * count,
    nodes,
    symbol: ([order]) => symbol(order),
    synthesise(waves: Float64Array, [order]: readonly number[], out: Float64Array): void {
      const factor = symbol(order);
      for (let i = 0; order > 0 && i < scratch.length; i += 2) {
        scratch[i] = factor[i] * waves[i] - factor[i + 1] * waves[i + 1];
        scratch[i + 1] = factor[i] * waves[i + 1] + factor[i + 1] * waves[i];
      }
      onNodes.synthesise(order > 0 ? scratch : waves, out);
    },
    analyse: onNodes.analyse,
    fromGrid: (values) => onGrid.analyse(fromPoints(values), new Float64Array(2 * count)),
    toGrid: (waves) => toPoints(onGrid.synthesise(waves, new Float64Array(even ? domain.size : nodes.size))),
    tail: (waves) => norm(waves.subarray(-2 * Math.ceil(count / 8))) / norm(waves) || 0,
  };
}

const spaces = weakMemo((domain: Domain) =>
  memo((modes: number) => memo((degree: number) => build(domain, modes, degree))),
);

/** `degree` is the most factors in any product. */
export function waveSpace(domain: Domain, modes: number, degree: number): WaveSpace {
  return spaces(domain)(modes)(degree);
}
