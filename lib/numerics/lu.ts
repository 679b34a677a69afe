// Solvers for (shift I - A) x = b with reusable storage: the inner loop of implicit time steps.
// A singular system gives values that are not finite, which the steppers treat as a rejected step.

function swapRows(a: Float64Array, n: number, i: number, k: number): void {
  for (let j = 0; j < n; j++) {
    const held = a[i * n + j];
    a[i * n + j] = a[k * n + j];
    a[k * n + j] = held;
  }
}

function shifted(a: Float64Array, n: number, shift: number, out: Float64Array): void {
  for (let i = 0; i < a.length; i++) out[i] = -a[i];
  for (let i = 0; i < n; i++) out[i * n + i] += shift;
}

export class RealLu {
  private readonly lu: Float64Array;
  private readonly pivots: Int32Array;

  constructor(private readonly n: number) {
    this.lu = new Float64Array(n * n);
    this.pivots = new Int32Array(n);
  }

  factor(a: Float64Array, shift: number): void {
    const { n, lu, pivots } = this;
    shifted(a, n, shift, lu);
    for (let k = 0; k < n; k++) {
      let best = k;
      for (let i = k + 1; i < n; i++) if (Math.abs(lu[i * n + k]) > Math.abs(lu[best * n + k])) best = i;
      pivots[k] = best;
      if (best !== k) swapRows(lu, n, best, k);
      for (let i = k + 1; i < n; i++) {
        const factor = (lu[i * n + k] /= lu[k * n + k]);
        for (let p = i * n + k + 1, q = k * n + k + 1, end = (k + 1) * n; q < end; p++, q++) lu[p] -= factor * lu[q];
      }
    }
  }

  /** Overwrites b with the solution. */
  solve(b: Float64Array): void {
    const { n, lu, pivots } = this;
    for (let i = 0; i < n; i++) {
      let sum = b[pivots[i]];
      b[pivots[i]] = b[i];
      for (let j = 0; j < i; j++) sum -= lu[i * n + j] * b[j];
      b[i] = sum;
    }
    for (let i = n - 1; i >= 0; i--) {
      let sum = b[i];
      for (let j = i + 1; j < n; j++) sum -= lu[i * n + j] * b[j];
      b[i] = sum / lu[i * n + i];
    }
  }
}

export class ComplexLu {
  private readonly re: Float64Array;
  private readonly im: Float64Array;
  private readonly pivots: Int32Array;

  constructor(private readonly n: number) {
    this.re = new Float64Array(n * n);
    this.im = new Float64Array(n * n);
    this.pivots = new Int32Array(n);
  }

  factor(a: Float64Array, shiftRe: number, shiftIm: number): void {
    const { n, re, im, pivots } = this;
    shifted(a, n, shiftRe, re);
    im.fill(0);
    for (let i = 0; i < n; i++) im[i * n + i] = shiftIm;
    for (let k = 0; k < n; k++) {
      let largest = -1;
      for (let i = k; i < n; i++) {
        const size = re[i * n + k] ** 2 + im[i * n + k] ** 2;
        if (size > largest) {
          largest = size;
          pivots[k] = i;
        }
      }
      if (pivots[k] !== k) {
        swapRows(re, n, pivots[k], k);
        swapRows(im, n, pivots[k], k);
      }
      // The diagonal holds the pivots' reciprocals.
      const inverseRe = (re[k * n + k] /= largest);
      const inverseIm = (im[k * n + k] /= -largest);
      for (let i = k + 1; i < n; i++) {
        const fr = re[i * n + k] * inverseRe - im[i * n + k] * inverseIm;
        const fi = re[i * n + k] * inverseIm + im[i * n + k] * inverseRe;
        re[i * n + k] = fr;
        im[i * n + k] = fi;
        for (let p = i * n + k + 1, q = k * n + k + 1, end = (k + 1) * n; q < end; p++, q++) {
          const r = re[q];
          const s = im[q];
          re[p] -= fr * r - fi * s;
          im[p] -= fr * s + fi * r;
        }
      }
    }
  }

  /** Overwrites the real and imaginary parts of b with the solution. */
  solve(bRe: Float64Array, bIm: Float64Array): void {
    const { n, re, im, pivots } = this;
    for (let i = 0; i < n; i++) {
      let r = bRe[pivots[i]];
      let s = bIm[pivots[i]];
      bRe[pivots[i]] = bRe[i];
      bIm[pivots[i]] = bIm[i];
      for (let j = 0, p = i * n; j < i; j++, p++) {
        r -= re[p] * bRe[j] - im[p] * bIm[j];
        s -= re[p] * bIm[j] + im[p] * bRe[j];
      }
      bRe[i] = r;
      bIm[i] = s;
    }
    for (let i = n - 1; i >= 0; i--) {
      let r = bRe[i];
      let s = bIm[i];
      for (let j = i + 1, p = i * n + j; j < n; j++, p++) {
        r -= re[p] * bRe[j] - im[p] * bIm[j];
        s -= re[p] * bIm[j] + im[p] * bRe[j];
      }
      bRe[i] = r * re[i * n + i] - s * im[i * n + i];
      bIm[i] = r * im[i * n + i] + s * re[i * n + i];
    }
  }
}
