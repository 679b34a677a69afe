// Legendre-Galerkin discretisation on an interval with ends. Building the conditions into the basis keeps the
// equation's energy balance; collocation with replaced rows is unstable for the paper's third-order equation.
import { conditionsOf } from '../fields/boundary';
import type { Domain, Profile } from '../fields/domain';
import { addMonomial, addTerm, evaluateTerm, highestOrder, isLinear, type Jet } from '../functionals/evaluate';
import type { Model } from '../functionals/model';
import type { Monomial } from '../functionals/term';
import { addProduct, multiplyVector, transpose } from '../numerics/products';
import { InputError } from '../numerics/errors';
import { addScaled, norm, range } from '../numerics/vector';
import { legendreBasis } from './legendreBasis';
import { radau, type StiffSystem } from './radau';
import type { Discretisation, StepLimits } from './stepping';

export function galerkin(model: Model, domain: Domain, modes: number): Discretisation {
  const [axis] = domain.axes;
  const terms = model.terms.filter((_, i) => model.coefficients[i] !== 0);
  const order = highestOrder(terms);
  const conditions = order === 0 ? [] : conditionsOf(model.boundary);
  if (conditions.length !== order || conditions.some((condition) => condition.order >= order)) {
    throw new InputError(
      `An equation of order ${order} needs ${order} boundary conditions on derivatives below that order, and the ` +
        `model has ${conditions.length}; give a boundary such as { left: { u: 0, u_x: 0 }, right: { u: 0 } }, or a periodic domain.`,
    );
  }
  const nonlinear = terms.filter((term): term is Monomial => !isLinear(term));
  const factors = nonlinear.map((term) => model.coefficient(term));
  const degree = Math.max(2, ...nonlinear.map((term) => term.power + Math.sign(term.order)));
  const count = Math.ceil(((degree + 1) * modes) / 2);
  const { free, rule, at, inLegendre } = legendreBasis(axis.from, axis.to, modes, conditions, count);
  const tables = range(0, order + 1).map((d) => at(rule.points, d));
  const onGrid = at(domain.x, 0);
  const fromGrid = axis.interpolation(rule.points);
  const projection = transpose(tables[0], count)
    .slice(0, free * count)
    .map((value, p) => (2 * value * rule.weights[p % count]) / (axis.to - axis.from));

  const values = tables.map(() => new Float64Array(count));
  const jet: Jet = { x: rule.points, quadrature: rule.weights, derivative: (d: number): Float64Array => values[d] };
  const [full, pointwise, projected] = [modes, count, free].map((length) => new Float64Array(length));
  const needed = [...new Set([0, ...nonlinear.map((term) => term.order)])];

  // Linear terms are assembled once: column j is their action on basis function j.
  const action = new Float64Array(modes * count);
  for (let j = 0; j < modes; j++) {
    tables.forEach((table, d) => values[d].forEach((_, p) => (values[d][p] = table[p * modes + j])));
    const column = action.subarray(j * count, (j + 1) * count);
    for (const term of terms.filter(isLinear)) addScaled(column, model.coefficient(term), evaluateTerm(term, jet));
  }
  const linear = new Float64Array(free * modes);
  addProduct(projection, transpose(action, modes), count, linear);

  function withBoundary(state: Float64Array, time: number): Float64Array {
    full.set(state);
    for (let i = 0; i < conditions.length; i++) full[free + i] = conditions[i].value(time);
    return full;
  }

  function loadJet(state: Float64Array, time: number): void {
    withBoundary(state, time);
    for (const d of needed) multiplyVector(tables[d], full, values[d]);
  }

  const system: StiffSystem = {
    rate(time: number, state: Float64Array, out: Float64Array): void {
      loadJet(state, time);
      pointwise.fill(0);
      for (let i = 0; i < nonlinear.length; i++) addTerm(pointwise, factors[i], nonlinear[i], jet);
      multiplyVector(projection, pointwise, projected);
      multiplyVector(linear, full, out);
      addScaled(out, 1, projected);
    },
    jacobian(time: number, state: Float64Array, out: Float64Array): void {
      loadJet(state, time);
      const response = new Float64Array(count * free);
      for (const d of needed) {
        // The partial derivative of the nonlinear terms with respect to the d-th derivative of u.
        pointwise.fill(0);
        nonlinear.forEach(({ power, order: k }, i) => {
          if (d === 0 && power > 0) addMonomial(pointwise, factors[i] * power, power - 1, k, jet);
          if (d > 0 && d === k) addMonomial(pointwise, factors[i], power, 0, jet);
        });
        const table = tables[d];
        for (let p = 0; p < count; p++)
          for (let j = 0; j < free; j++) response[p * free + j] += pointwise[p] * table[p * modes + j];
      }
      for (let i = 0; i < free; i++) out.set(linear.subarray(i * modes, i * modes + free), i * free);
      addProduct(projection, response, count, out);
    },
  };

  function apply(matrix: Float64Array, vector: Float64Array): Float64Array {
    const out = new Float64Array(matrix.length / vector.length);
    multiplyVector(matrix, vector, out);
    return out;
  }

  return {
    encode: (start: Float64Array | Profile): Float64Array =>
      apply(projection, typeof start === 'function' ? rule.points.map((x) => start(x)) : fromGrid(start)),
    decode: (state: Float64Array, time: number): Float64Array => apply(onGrid, withBoundary(state, time)),
    advance: (start: Float64Array, times: readonly number[], limits: StepLimits): Float64Array[] =>
      radau(system, start, times, limits),
    tail(state: Float64Array, time: number): number {
      const spectrum = apply(inLegendre, withBoundary(state, time));
      return norm(spectrum.subarray(-Math.ceil(modes / 8))) / norm(spectrum) || 0;
    },
  };
}
