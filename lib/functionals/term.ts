import { InputError, requireInteger } from '../numerics/errors';
import { range } from '../numerics/vector';

/** u^power, times the derivative of u of the given order if that is above zero. */
export interface Monomial {
  readonly kind: 'monomial';
  readonly name: string;
  readonly power: number;
  readonly order: number;
}

/** The integral over y of x^xPower y^yPower (u(y) - u(x)). */
export interface GraphonTerm {
  readonly kind: 'graphon';
  readonly name: string;
  readonly xPower: number;
  readonly yPower: number;
}

/** One of the paper's operators W_i. Only its name is public: make terms from names. */
export type Term = Monomial | GraphonTerm;

function productName(factors: [string, number][]): string {
  const present = factors.filter(([, power]) => power > 0);
  return present.map(([name, power]) => (power === 1 ? name : `${name}^${power}`)).join('*') || '1';
}

export function monomial(power: number, order: number): Monomial {
  const name = productName([
    ['u', power],
    [`u_${'x'.repeat(order)}`, Math.sign(order)],
  ]);
  return { kind: 'monomial', name, power, order };
}

function graphonTerm(xPower: number, yPower: number): GraphonTerm {
  return {
    kind: 'graphon',
    name: `graphon(${productName([
      ['x', xPower],
      ['y', yPower],
    ])})`,
    xPower,
    yPower,
  };
}

/** Reads a name such as `1`, `u^3`, `u^2*u_xx` or `graphon(x*y)`. */
export function parseTerm(text: Term | string): Term {
  if (typeof text !== 'string') return text;
  const refuse = (): never => {
    throw new InputError(
      `The term '${text}' is not understood; write powers of u times at most one derivative, ` +
        'as in 1, u^3 or u^2*u_xx, or a graphon term such as graphon(x*y).',
    );
  };
  const compact = text.replace(/\s*([*^()])\s*/g, '$1').trim();
  const kernel = /^graphon\((.*)\)$/.exec(compact)?.[1];
  const product = kernel ?? compact;
  const factors = (product === '1' ? [] : product.split(/\*|\s+/)).flatMap((factor) => {
    const match = /^([a-z_]+)(?:\^([1-9]\d?))?$/.exec(factor) ?? refuse();
    return Array<string>(Number(match[2] ?? 1)).fill(match[1]);
  });
  const count = (name: string): number => factors.filter((factor) => factor === name).length;
  if (kernel !== undefined)
    return count('x') + count('y') === factors.length ? graphonTerm(count('x'), count('y')) : refuse();
  const derivatives = factors.filter((factor) => /^u_x+$/.test(factor));
  if (derivatives.length > 1 || count('u') + derivatives.length < factors.length) refuse();
  return monomial(count('u'), derivatives.length ? derivatives[0].length - 2 : 0);
}

export function parseTerms(list: readonly (Term | string)[]): Term[] {
  const terms = list.map(parseTerm);
  const repeated = terms.find((term, i) => terms.findIndex(({ name }) => name === term.name) < i);
  if (repeated) throw new InputError(`The term ${repeated.name} is listed twice; list it once.`);
  return terms;
}

/** The terms u^j ∂^k u for j up to `degree` and k up to `order`, in the paper's order: u, u^2, u^3, u_x, u*u_x, ... */
export function polynomialTerms({ degree, order }: { degree: number; order: number }): Term[] {
  requireInteger(degree, 'The degree', 0);
  requireInteger(order, 'The order', 0);
  return range(0, order + 1).flatMap((k) => range(0, degree + 1).map((j) => monomial(k === 0 ? j + 1 : j, k)));
}

/** The graphon terms whose kernels x^p y^q span the polynomials up to `degree`, mixed powers first as in the paper. */
export function graphonTerms({ degree }: { degree: number }): Term[] {
  requireInteger(degree, 'The degree', 0);
  return range(0, degree + 1).flatMap((total) =>
    [...range(1, total), ...new Set([total, 0])].map((p) => graphonTerm(p, total - p)),
  );
}
