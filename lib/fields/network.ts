import { InputError, requireFinite, requireInteger } from '../numerics/errors';
import { type Domain, onPoints } from './domain';

/** A weighted graph's links, row by row: those of node i are numbers starts[i] up to starts[i + 1]. */
export interface Links {
  readonly starts: Int32Array;
  readonly targets: Int32Array;
  readonly weights: Float64Array;
}

function linksOf(adjacency: readonly ArrayLike<number>[], size: number): Links {
  if (adjacency.length !== size || adjacency.some((row) => row.length !== size)) {
    throw new InputError(`The adjacency matrix is not ${size} by ${size}; give a row and a column for each node.`);
  }
  const starts = new Int32Array(size + 1);
  adjacency.forEach((row, i) => {
    requireFinite(row, `Row ${i} of the adjacency matrix`);
    starts[i + 1] = starts[i];
    for (let j = 0; j < size; j++) if (row[j] !== 0) starts[i + 1]++;
  });
  const [targets, weights] = [new Int32Array(starts[size]), new Float64Array(starts[size])];
  adjacency.forEach((row, i) => {
    for (let j = 0, at = starts[i]; j < size; j++) {
      if (row[j] === 0) continue;
      targets[at] = j;
      weights[at++] = row[j];
    }
  });
  return { starts, targets, weights };
}

/**
 * Nodes at these positions, in any order. Integrals are means over the nodes, so a graphon term is the pull of all
 * of them over their number. `adjacency[i][j]` is the strength with which node j pulls on node i.
 */
export function network(
  positions: ArrayLike<number>,
  { adjacency }: { adjacency?: readonly ArrayLike<number>[] } = {},
): Domain {
  requireInteger(positions.length, 'The number of nodes', 1);
  requireFinite(positions, 'The list of positions');
  const x = Float64Array.from(positions);
  return {
    ...onPoints(
      x,
      x.map(() => 0),
      x.map(() => 1 / x.length),
    ),
    axes: [],
    links: adjacency && linksOf(adjacency, x.length),
    derivative(): never {
      throw new InputError('A network has no derivatives; use reaction, graphon or adjacency terms.');
    },
  };
}

/** Σ_j A_ij (u_j - u_i) at each node. */
export function pull({ starts, targets, weights }: Links, u: Float64Array): Float64Array {
  return u.map((own, i) => {
    let total = 0;
    for (let at = starts[i], end = starts[i + 1]; at < end; at++) total += weights[at] * (u[targets[at]] - own);
    return total;
  });
}
