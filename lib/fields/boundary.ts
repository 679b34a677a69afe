import { InputError } from '../numerics/errors';

/** What is prescribed at one end, by name: `{ u: 0, u_x: 0 }`. A function gives a value that depends on time. */
export type Edge = Readonly<Record<string, number | ((time: number) => number)>>;

/** 'dirichlet' is u = 0 at both ends and 'neumann' is u_x = 0 at both ends. */
export type Boundary = 'periodic' | 'dirichlet' | 'neumann' | 'unknown' | { readonly left: Edge; readonly right: Edge };

export interface Condition {
  side: 'left' | 'right';
  order: number;
  value: (time: number) => number;
}

/** The conditions at the two ends as a list; empty where there are no ends or nothing is known of them. */
export function conditionsOf(boundary: Boundary): Condition[] {
  if (boundary === 'periodic' || boundary === 'unknown') return [];
  if (boundary === 'dirichlet') return conditionsOf({ left: { u: 0 }, right: { u: 0 } });
  if (boundary === 'neumann') return conditionsOf({ left: { u_x: 0 }, right: { u_x: 0 } });
  if (typeof boundary?.left !== 'object' || typeof boundary.right !== 'object') {
    throw new InputError(
      `The boundary ${JSON.stringify(boundary)} is not known; use 'periodic', 'dirichlet', 'neumann', 'unknown' ` +
        'or conditions such as { left: { u: 0 }, right: { u_x: 0 } }.',
    );
  }
  return (['left', 'right'] as const).flatMap((side) =>
    Object.entries(boundary[side]).map(([name, value]): Condition => {
      const match = /^u(?:_(x+))?$/.exec(name);
      if (!match || !(typeof value === 'function' || Number.isFinite(value))) {
        throw new InputError(`The condition ${name}: ${value} is not understood; give a number for u, u_x or u_xx.`);
      }
      return { side, order: match[1]?.length ?? 0, value: typeof value === 'function' ? value : (): number => value };
    }),
  );
}
