import { existsSync, readFileSync, symlinkSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { InputError } from '../numerics/errors';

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

/** Finds a file of a package that may belong to the notebooks' workspace instead of the library. */
export function locate(id: string): string {
  try {
    return require.resolve(id, { paths: [process.cwd(), packageRoot] });
  } catch {
    throw new InputError(`${id} is not installed; run "npm install" in the checkout or workspace.`);
  }
}

export function load<T>(id: string): T {
  return createRequire(__filename)(locate(id)) as T;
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
