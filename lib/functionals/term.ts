import { FIELD_NAMES } from '../fields/dataset';
import { InputError } from '../numerics/errors';
import { memo } from '../numerics/memo';

/** A field or one of its derivatives, such as u or v_xy. Equal ones are the same object. */
export interface Derivative {
  readonly name: string;
  readonly field: number;
  /** Along x and along y. */
  readonly orders: readonly number[];
  readonly order: number;
}

/** Powers of the fields, times at most one derivative. */
export interface Monomial {
  readonly kind: 'monomial';
  readonly name: string;
  readonly powers: readonly number[];
  readonly derivative?: Derivative;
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

const DERIVATIVE = new RegExp(`^[${FIELD_NAMES.join('')}]_[xy]+$`);

const derivativeNamed = memo((name: string): Derivative => {
  const orders = ['x', 'y'].map((letter) => name.split(letter).length - 1);
  return { name, field: FIELD_NAMES.indexOf(name[0]), orders, order: orders[0] + orders[1] };
});

export function derivativeOf(field: number, [x = 0, y = 0]: readonly number[] = []): Derivative {
  return derivativeNamed(FIELD_NAMES[field] + (x + y > 0 ? `_${'x'.repeat(x)}${'y'.repeat(y)}` : ''));
}

function productName(names: readonly string[], powers: readonly number[]): string {
  const factors = names.flatMap((name, i) => (powers[i] > 1 ? `${name}^${powers[i]}` : powers[i] ? name : []));
  return factors.join('*') || '1';
}

/** A `factor` without a derivative joins the powers. */
export function monomial(given: readonly number[], factor?: Derivative): Monomial {
  const powers = FIELD_NAMES.map((_, f) => (given[f] ?? 0) + (factor?.order === 0 && factor.field === f ? 1 : 0));
  const derivative = factor?.order ? factor : undefined;
  const name = productName([...FIELD_NAMES, derivative?.name ?? ''], [...powers, derivative ? 1 : 0]);
  return { kind: 'monomial', name, powers, derivative };
}

export function graphonTerm(xPower: number, yPower: number): GraphonTerm {
  return { kind: 'graphon', name: `graphon(${productName(['x', 'y'], [xPower, yPower])})`, xPower, yPower };
}

/** Reads a name such as `1`, `u^3`, `u^2*u_xx` or `graphon(x*y)`. */
export function parseTerm(text: Term | string): Term {
  if (typeof text !== 'string') return text;
  const refuse = (): never => {
    throw new InputError(
      `The term '${text}' is not understood; write powers of the fields times at most one derivative, ` +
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
  if (kernel !== undefined) {
    return count('x') + count('y') === factors.length ? graphonTerm(count('x'), count('y')) : refuse();
  }
  const [last, ...extra] = factors.filter((factor) => !FIELD_NAMES.includes(factor));
  if (extra.length > 0 || (last && !DERIVATIVE.test(last))) refuse();
  const spelled = last ? derivativeNamed(last) : undefined;
  return monomial(FIELD_NAMES.map(count), spelled && derivativeOf(spelled.field, spelled.orders));
}

export function parseTerms(list: readonly (Term | string)[]): Term[] {
  const terms = list.map(parseTerm);
  const repeated = terms.find((term, i) => terms.findIndex(({ name }) => name === term.name) < i);
  if (repeated) throw new InputError(`The term ${repeated.name} is listed twice; list it once.`);
  return terms;
}

/** The number of factors in a term: 1 if it is linear. */
export function degreeOf(term: Term): number {
  return term.kind === 'monomial' ? term.powers.reduce((sum, power) => sum + power, term.derivative ? 1 : 0) : 1;
}

/** The fields and derivatives that a term is made of. */
export function factorsOf(term: Term): Derivative[] {
  if (term.kind === 'graphon') return [derivativeOf(0)];
  const fields = term.powers.flatMap((power, f) => (power > 0 ? derivativeOf(f) : []));
  return term.derivative ? [...fields, term.derivative] : fields;
}

/** The order of the highest derivative among the terms, along one axis or in all. */
export function highestOrder(terms: readonly Term[], axis?: number): number {
  return Math.max(
    0,
    ...terms.flatMap(factorsOf).map(({ order, orders }) => (axis === undefined ? order : orders[axis])),
  );
}

/** The partial derivative of a monomial with respect to `of` is `factor` times `rest`. */
export interface Slope {
  of: Derivative;
  factor: number;
  rest: Monomial;
}

export function slopesOf(term: Monomial): Slope[] {
  return factorsOf(term).map((of) =>
    of.order > 0
      ? { of, factor: 1, rest: monomial(term.powers) }
      : {
          of,
          factor: term.powers[of.field],
          rest: monomial(
            term.powers.map((p, f) => (f === of.field ? p - 1 : p)),
            term.derivative,
          ),
        },
  );
}
