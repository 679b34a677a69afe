// Generalized extended dynamic mode decomposition: section 3.2 of the paper.
import type { Matrix } from 'ml-matrix';
import type { Dataset } from '../fields/dataset';
import type { Domain } from '../fields/domain';
import type { Functional } from '../functionals/functional';
import { checkLifted, lift, type LiftedValues } from '../functionals/lift';
import type { Complex, ComplexMatrix } from '../numerics/complex';
import { eig } from '../numerics/eig';
import { InputError } from '../numerics/errors';
import { multiplied } from '../numerics/products';
import { dot, range } from '../numerics/vector';
import { type Diagnostics, koopmanMatrix, logarithmWarnings } from './koopmanMatrix';

export interface Spectrum extends Diagnostics {
  /** The generator's eigenvalues, per unit time, slowest to decay first. */
  eigenvalues: Complex[];
  /** The eigenvalues of K, in the same order: exp(eigenvalue × sampling time). */
  multipliers: Complex[];
  /** Column j holds the coordinates of eigenfunctional j in the basis. */
  eigenvectors: ComplexMatrix;
  K: Matrix;
  /** The real and imaginary parts of eigenfunctional j, to evaluate on any state. */
  eigenfunctional(j: number): { re: Functional; im: Functional };
}

/** The Koopman spectrum from snapshot pairs and a basis of functionals, or from the functionals' values alone. */
export function edmd(data: Dataset | LiftedValues, basis?: readonly Functional[]): Spectrum {
  const lifted = 'runs' in data ? lift(data, basis ?? []) : checkLifted(data);
  const { K, reduced, expand, rank, condition, warnings } = koopmanMatrix(lifted);
  const { values, vectors } = eig(reduced);
  const rates = values.map(({ re, im }) => ({
    re: Math.log(Math.hypot(re, im)) / lifted.samplingTime,
    im: Math.atan2(im + 0, re) / lifted.samplingTime,
  }));
  const order = range(0, rank).sort((i, j) => rates[j].re - rates[i].re || rates[j].im - rates[i].im);
  const eigenvectors = {
    re: multiplied(expand, vectors.re).subMatrixColumn(order),
    im: multiplied(expand, vectors.im).subMatrixColumn(order),
  };

  function eigenfunctional(j: number): { re: Functional; im: Functional } {
    if (basis?.length !== K.rows)
      throw new InputError('Eigenfunctionals need the basis; pass it to edmd with the values.');
    if (!(j in order)) throw new InputError(`There is no eigenfunctional ${j}; choose 0 to ${rank - 1}.`);
    const combination =
      (coordinates: Matrix): Functional =>
      (state: Float64Array, domain: Domain): number =>
        dot(
          coordinates.getColumn(j),
          basis.map((zeta) => zeta(state, domain)),
        );
    return { re: combination(eigenvectors.re), im: combination(eigenvectors.im) };
  }

  return {
    eigenvalues: order.map((j) => rates[j]),
    multipliers: order.map((j) => values[j]),
    eigenvectors,
    K,
    eigenfunctional,
    rank,
    condition,
    warnings: [...warnings, ...logarithmWarnings(values)],
  };
}
