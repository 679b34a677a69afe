import { createRequire } from 'node:module';
import { join } from 'node:path';

/** The path of a file in a notebook-only package: beside this library if it is there, else in the user's workspace. */
export function locate(request: string): string {
  for (const from of [__filename, join(process.cwd(), 'package.json')]) {
    try {
      return createRequire(from).resolve(request);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'MODULE_NOT_FOUND') throw error;
    }
  }
  const name = request.split('/', request.startsWith('@') ? 2 : 1).join('/');
  throw new Error(`Notebook output needs the package ${name}; run "npm install ${name}" in ${process.cwd()}.`);
}

export function load<Module>(request: string): Module {
  return createRequire(__filename)(locate(request)) as Module;
}
