import type { Domain } from '../fields/domain';
import type { Term } from '../functionals/term';
import { UNEXPLAINED } from './doubts';
import { type Choice, type Regression, select } from './selection';

/**
 * Selects among terms. A finite network scatters about its graphon, and that misfit would hide the kernel's smaller
 * coefficients one by one. They describe one function, so there they are taken in together or not at all.
 */
export function selectTerms(regression: Regression, terms: readonly Term[], domain: Domain): Choice {
  const choice = select(regression);
  const kernel = terms.flatMap(({ kind }, j) => (kind === 'graphon' ? j : []));
  if (domain.axes.length > 0 || choice.unexplained < UNEXPLAINED || !kernel.some((j) => choice.support.includes(j)))
    return choice;
  return {
    ...select(
      regression,
      [...new Set([...choice.support, ...kernel])].sort((a, b) => a - b),
    ),
    selected: true,
  };
}
