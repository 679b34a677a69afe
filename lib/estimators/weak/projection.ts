// The paper's functionals ⟨W_i(u), w⟩ for a whole family of compact weights at once.
import { alongAxes } from '../../fields/alongAxis';
import { type Domain, shapeOf } from '../../fields/domain';
import { integrals, type WeightFamily, type WeightTable, weightTable } from '../../functionals/compactWeights';
import { highestOrder, type Term } from '../../functionals/term';
import type { Observations } from '../observations';
import { integrandsOf, movedOrders } from './integrands';

/** A table for each axis of the domain. The weights on the domain are their products. */
export function tablesFor(
  domain: Domain,
  families: WeightFamily[],
  terms: readonly Term[],
  stride: number = 1,
): WeightTable[] {
  return domain.axes.map(({ points }, a) =>
    weightTable(points, families[a], { maxOrder: highestOrder(terms, a), byParts: true, stride }),
  );
}

/** For each term, its functionals on one snapshot: a value for each weight. */
export function project(
  data: Observations,
  state: Float64Array,
  terms: readonly Term[],
  tables: WeightTable[],
): Float64Array[] {
  const integrand = integrandsOf(data, state);
  const shape = shapeOf(data.domain);
  return terms.map((term) => {
    const [values, factor] = integrand(term);
    const orders = movedOrders(term);
    const out = alongAxes(
      values,
      shape,
      tables.map((table, a) => integrals(table[orders[a]])),
    );
    return factor === 1 ? out : out.map((value) => value * factor);
  });
}
