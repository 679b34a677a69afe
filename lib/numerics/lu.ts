// Solvers for (shift I - A) x = b with reusable storage: the inner loop of implicit time steps.
// A singular system gives values that are not finite, which the steppers treat as a rejected step.
import { Kept, kernel, memoryFor, SCRATCH, takeBack } from './kernel';

function factorInto(factors: Kept, a: Float64Array, run: () => void): void {
  memoryFor(factors.values.length).set(a, SCRATCH / 8);
  run();
  takeBack(SCRATCH, factors.values);
  factors.changed();
}

export class RealLu {
  private readonly factors: Kept;

  constructor(private readonly n: number) {
    this.factors = new Kept(new Float64Array(n * n + n));
  }

  factor(a: Float64Array, shift: number): void {
    factorInto(this.factors, a, () => kernel.factorReal(SCRATCH, this.n, shift));
  }

  /** Overwrites b with the solution. */
  solve(b: Float64Array): void {
    const address = this.factors.place(this.n);
    memoryFor(0).set(b, SCRATCH / 8);
    kernel.solveReal(address, this.n, SCRATCH);
    takeBack(SCRATCH, b);
  }
}

export class ComplexLu {
  private readonly factors: Kept;

  constructor(private readonly n: number) {
    this.factors = new Kept(new Float64Array(2 * n * n + n));
  }

  factor(a: Float64Array, shiftRe: number, shiftIm: number): void {
    factorInto(this.factors, a, () => kernel.factorComplex(SCRATCH, this.n, shiftRe, shiftIm));
  }

  /** Overwrites the real and imaginary parts of b with the solution. */
  solve(re: Float64Array, im: Float64Array): void {
    const { n } = this;
    const address = this.factors.place(2 * n);
    const memory = memoryFor(0);
    for (let i = 0, p = SCRATCH / 8; i < n; i++) {
      memory[p++] = re[i];
      memory[p++] = im[i];
    }
    kernel.solveComplex(address, n, SCRATCH);
    for (let i = 0, p = SCRATCH / 8; i < n; i++) {
      re[i] = memory[p++];
      im[i] = memory[p++];
    }
  }
}
