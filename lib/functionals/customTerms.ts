// Terms beyond the polynomial and graphon families.
import { requireFieldCount } from '../fields/dataset';
import type { Domain } from '../fields/domain';
import { InputError, requireFinite, requireInteger } from '../numerics/errors';
import { weakMemo } from '../numerics/memo';
import { monomial, parseTerm, type Term } from './term';

function requireOwnName(name: string): void {
  try {
    if (typeof name === 'string' && name.trim() !== '') parseTerm(name);
  } catch {
    return;
  }
  throw new InputError(`The name '${name}' is empty or belongs to a built-in term; choose another.`);
}

/** A known function of position times a term: `varying('V', (x) => x * x, 'u')` is the term V*u. */
export function varying(name: string, profile: (x: number, y: number) => number, term: Term | string = '1'): Term {
  requireOwnName(name);
  const base = parseTerm(term);
  if (base.kind !== 'monomial' || base.profile)
    throw new InputError(`${base.name} cannot be made to vary; write an operator for it.`);
  const on = weakMemo((domain: Domain) => {
    const values = domain.sample(profile);
    requireFinite(values, `The function ${name}`);
    return values;
  });
  return monomial(base.powers, base.derivative, { name, on });
}

/**
 * Any operator as a term. `apply` gets a state and its domain, and returns a value for each point. Solvers call it on
 * grids of their own. `order` is its highest derivative, which sets the number of boundary conditions.
 */
export function operator(
  name: string,
  apply: (state: Float64Array, domain: Domain) => ArrayLike<number>,
  { order = 0, fields = 1 }: { order?: number; fields?: number } = {},
): Term {
  requireOwnName(name);
  requireInteger(order, "The operator's order", 0);
  requireFieldCount(fields);
  return { kind: 'operator', name, order, fields, linear: false, apply };
}
