import type { Term } from './term';

function numberText(value: number, digits: number): string {
  const rounded = Number(value.toPrecision(digits));
  return rounded < 1e-4 || rounded >= 1e6 ? rounded.toExponential() : String(rounded);
}

/** `u_t = -6 u u_x - u_xxx` */
export function equationText(terms: readonly Term[], coefficients: readonly number[], digits: number): string {
  const parts = terms.flatMap(({ name }, i) => {
    if (coefficients[i] === 0) return [];
    const factors = [numberText(Math.abs(coefficients[i]), digits), name.replaceAll('*', ' ')];
    return `${coefficients[i] < 0 ? '-' : '+'} ${factors.filter((factor) => factor !== '1').join(' ') || '1'}`;
  });
  return `u_t = ${parts.join(' ').replace(/^\+ /, '').replace(/^- /, '-') || '0'}`;
}
