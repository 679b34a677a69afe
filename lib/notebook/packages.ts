import { existsSync, readFileSync, symlinkSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';

export interface Manifest {
  version: string;
  engines: Record<string, string>;
  dependencies: Record<string, string>;
  devDependencies: Record<string, string>;
  overrides: object;
}

/** The folder this copy of koopman-fields lives in: a checkout or an install. */
export const packageRoot: string = resolve(__dirname, '..', '..');

export function readManifest(folder: string = packageRoot): Manifest {
  return JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')) as Manifest;
}

/** tslab's compiler cannot resolve a package's own name, so a checkout needs a link to itself. */
export function linkCheckout(): void {
  const link = join(packageRoot, 'node_modules', 'koopman-fields');
  if (!existsSync(join(packageRoot, 'tsconfig.json')) || existsSync(link)) return;
  rmSync(link, { force: true });
  try {
    // Relative, so that a moved or copied checkout still points at itself. Junctions need no privilege on Windows.
    symlinkSync('..', link, 'junction');
  } catch (error) {
    if (!existsSync(link)) throw error;
  }
}
