import { InputError } from '../numerics/errors';
import { polynomialAxis } from './axis';
import { type Domain, onAxes, safeAccuracy } from './domain';

/** The product of two lines, each periodic or not. A field lists its values with x running fastest. */
export function rectangle(x: Domain, y: Domain): Domain {
  if (![x, y].every((side) => side?.axes?.length === 1 && !side.hidden)) {
    throw new InputError('A rectangle is made of two lines; give an interval or a grid for x, and another for y.');
  }
  return onAxes([x.axes[0], y.axes[0]]);
}

/** The same grid with some points left out: those where `hidden` is true, given for each point or as a function of position. */
export function mask(
  domain: Domain,
  hidden: ArrayLike<boolean | number> | ((x: number, y: number) => boolean),
): Domain {
  const flags = typeof hidden === 'function' ? domain.sample((x, y) => Number(hidden(x, y))) : hidden;
  if (domain.axes.length === 0 || flags.length !== domain.size) {
    throw new InputError(
      `A mask of ${flags.length} entries does not fit; give one for each point of a line or a rectangle.`,
    );
  }
  const all = Uint8Array.from(flags, (flag, i) => Number(Boolean(flag || domain.hidden?.[i])));
  if (all.every(Boolean))
    throw new InputError('The mask hides every point; it should be true only where there are no data.');
  if (!all.some(Boolean)) return domain;
  // Derivatives must be local, or the hidden values would reach every point.
  const axes = domain.axes.map(({ points, periodic, from, to }) =>
    polynomialAxis(points, safeAccuracy(points), periodic ? to - from : undefined),
  );
  return onAxes(axes, all);
}
