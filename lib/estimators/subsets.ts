// The best few columns of a least-squares problem, for every number of columns.
import { addScaled, dot, norm, range } from '../numerics/vector';

export interface Subset {
  support: number[];
  rss: number;
}

/** A subset, with every column and the target made orthogonal to it. */
interface Node extends Subset {
  rest: Float64Array[];
  target: Float64Array;
}

/** Columns have length 1, so what is left of one below this is rounding error. */
export const DEPENDENT = 1e-10;

function extended(node: Node, j: number): Node {
  const length = norm(node.rest[j]);
  const direction = node.rest[j].map((value) => value / length);
  const without = (vector: Float64Array): Float64Array => {
    const out = vector.slice();
    addScaled(out, -dot(direction, vector), direction);
    return out;
  };
  const target = without(node.target);
  return {
    support: [...node.support, j].sort((a, b) => a - b),
    rss: dot(target, target),
    rest: node.rest.map(without),
    target,
  };
}

/** The misfit after adding each column that is not yet spanned. */
function additions({ rest, target }: Node, allowed: readonly number[]): { j: number; rss: number }[] {
  return allowed.flatMap((j) => {
    const column = rest[j];
    const squares = dot(column, column);
    if (squares < DEPENDENT ** 2) return [];
    const share = dot(column, target) / squares;
    // Summed afresh: a difference of two sums of squares would lose half the digits.
    let rss = 0;
    for (let i = 0; i < target.length; i++) rss += (target[i] - share * column[i]) ** 2;
    return { j, rss };
  });
}

export class Subsets {
  private readonly root: Node;

  /** The columns must have length 1 or 0. */
  constructor(columns: Float64Array[], target: Float64Array) {
    this.root = { support: [], rss: dot(target, target), rest: columns, target };
  }

  rss(support: readonly number[]): number {
    const rest = support.map((j) => this.root.rest[j]);
    return range(0, rest.length).reduce((node, j) => (norm(node.rest[j]) > DEPENDENT ? extended(node, j) : node), {
      ...this.root,
      rest,
    }).rss;
  }

  /**
   * Entry k is the best subset found of k columns. A beam search adds columns; since terms that nearly cancel help
   * only together, each level also gets the subset reached by dropping columns from a larger one.
   */
  path(allowed: readonly number[], most: number, width: number): Subset[] {
    const grow = (seeds: number[][]): Subset[] => {
      const best: Subset[] = [];
      for (let beam = [this.root]; beam.length > 0;) {
        best.push(beam[0]);
        if (best.length > most) break;
        const options = beam.flatMap((node) => additions(node, allowed).map((option) => ({ node, ...option })));
        const next = new Map<string, Node>();
        for (const { node, j } of options.sort((a, b) => a.rss - b.rss)) {
          const key = [...node.support, j].sort((a, b) => a - b).join();
          if (next.size < width && !next.has(key)) next.set(key, extended(node, j));
        }
        const seed = seeds[best.length];
        if (seed && !next.has(seed.join())) next.set(seed.join(), seed.reduce(extended, this.root));
        beam = [...next.values()].sort((a, b) => a.rss - b.rss);
      }
      return best;
    };
    const largest = grow([]).at(-1)?.support ?? [];
    const shrunk: number[][] = [];
    for (let support = largest; support.length > 0;) {
      shrunk[support.length] = support;
      const smaller = support
        .map((j) => support.filter((other) => other !== j))
        .map((rest) => ({ rest, rss: this.rss(rest) }));
      support = smaller.sort((a, b) => a.rss - b.rss)[0].rest;
    }
    return grow(shrunk).map(({ support, rss }) => ({ support, rss }));
  }
}
