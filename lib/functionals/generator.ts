import type { Domain } from '../fields/domain';
import { maxAbs } from '../numerics/vector';
import type { Functional } from './functional';
import type { Model } from './model';

/** The Gâteaux derivative of ζ at a state in a direction: d/dλ ζ(u + λ v) at λ = 0. */
function gateaux(functional: Functional, state: Float64Array, direction: Float64Array, domain: Domain): number {
  if (maxAbs(direction) === 0) return 0;
  // 1e-3 is near the fifth root of the rounding unit, the best step for a fourth-order difference.
  const step = (1e-3 * (maxAbs(state) || 1)) / maxAbs(direction);
  const at = (k: number): number =>
    functional(
      state.map((value, i) => value + k * step * direction[i]),
      domain,
    );
  return (8 * (at(1) - at(-1)) - (at(2) - at(-2))) / (12 * step);
}

/** The Lie generator applied to ζ: Lζ(u) is the Gâteaux derivative of ζ at u in the direction W(u). */
export function lieGenerator(model: Model, functional: Functional): Functional {
  return (state: Float64Array, domain: Domain): number => gateaux(functional, state, model.rate(state, domain), domain);
}
