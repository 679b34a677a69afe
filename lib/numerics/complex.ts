import { Matrix } from 'ml-matrix';
import { rowOf } from './matrixTools';
import { multiplied } from './products';

export interface Complex {
  re: number;
  im: number;
}

export interface ComplexMatrix {
  re: Matrix;
  im: Matrix;
}

export function complex(re: number, im: number = 0): Complex {
  return { re, im };
}

export function abs(z: Complex): number {
  return Math.hypot(z.re, z.im);
}

export function add(a: Complex, b: Complex): Complex {
  return { re: a.re + b.re, im: a.im + b.im };
}

export function subtract(a: Complex, b: Complex): Complex {
  return { re: a.re - b.re, im: a.im - b.im };
}

export function scale(z: Complex, factor: number): Complex {
  return { re: z.re * factor, im: z.im * factor };
}

export function multiply(a: Complex, b: Complex): Complex {
  return { re: a.re * b.re - a.im * b.im, im: a.re * b.im + a.im * b.re };
}

/** a / b, without squaring b, which could overflow. */
export function divide(a: Complex, b: Complex): Complex {
  const size = Math.max(Math.abs(b.re), Math.abs(b.im));
  const re = b.re / size;
  const im = b.im / size;
  const denominator = re * b.re + im * b.im;
  return { re: (a.re * re + a.im * im) / denominator, im: (a.im * re - a.re * im) / denominator };
}

/** Principal square root. The negative real axis maps to +i, whatever the sign of its zero. */
export function sqrt(z: Complex): Complex {
  const large = Math.sqrt(abs(z) / 2 + Math.abs(z.re) / 2);
  if (large === 0) return { re: 0, im: 0 };
  const small = z.im / (2 * large);
  return z.re >= 0 ? { re: large, im: small } : { re: Math.abs(small), im: z.im < 0 ? -large : large };
}

/** Principal logarithm. The negative real axis gets +iπ, whatever the sign of its zero. */
export function log(z: Complex): Complex {
  const size = abs(z);
  const re = size > 0.5 && size < 2 ? Math.log1p((z.re - 1) * (z.re + 1) + z.im * z.im) / 2 : Math.log(size);
  return { re, im: Math.atan2(z.im === 0 ? 0 : z.im, z.re) };
}

export function entry(m: ComplexMatrix, i: number, j: number): Complex {
  return { re: m.re.get(i, j), im: m.im.get(i, j) };
}

export function setEntry(m: ComplexMatrix, i: number, j: number, z: Complex): void {
  m.re.set(i, j, z.re);
  m.im.set(i, j, z.im);
}

export function matrixProduct(a: ComplexMatrix, b: ComplexMatrix): ComplexMatrix {
  return {
    re: multiplied(a.re, b.re).sub(multiplied(a.im, b.im)),
    im: multiplied(a.re, b.im).add(multiplied(a.im, b.re)),
  };
}

/** The sum of a[i, k]·b[k, j] over from ≤ k < to: the step shared by triangular recurrences. */
export function partialProduct(
  a: ComplexMatrix,
  b: ComplexMatrix,
  i: number,
  j: number,
  from: number,
  to: number,
): Complex {
  const [real, imaginary] = [rowOf(a.re, i), rowOf(a.im, i)];
  let re = 0;
  let im = 0;
  for (let k = from; k < to; k++) {
    const ar = real[k];
    const ai = imaginary[k];
    const br = b.re.get(k, j);
    const bi = b.im.get(k, j);
    re += ar * br - ai * bi;
    im += ar * bi + ai * br;
  }
  return { re, im };
}

export function zeros(rows: number, columns: number): ComplexMatrix {
  return { re: new Matrix(rows, columns), im: new Matrix(rows, columns) };
}

export function exp({ re, im }: Complex): Complex {
  return { re: Math.exp(re) * Math.cos(im), im: Math.exp(re) * Math.sin(im) };
}
