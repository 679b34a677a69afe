import { existsSync, readdirSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { InputError } from '../numerics/errors';

export function listNotebooks(folder: string): string[] {
  const names = existsSync(folder) ? readdirSync(folder) : [];
  const notebooks = names.filter((name) => name.endsWith('.ipynb') && !name.startsWith('.'));
  return notebooks.sort((a, b) => a.localeCompare(b, 'en', { numeric: true })).map((name) => resolve(folder, name));
}

/** A filter is the path of a notebook, or a part of the name of those in `folder`. None selects them all. */
export function selectNotebooks(folder: string, filters: readonly string[]): string[] {
  const all = listNotebooks(folder);
  const matching = (filter: string): string[] => {
    if (filter.endsWith('.ipynb') && existsSync(filter)) return [resolve(filter)];
    const found = all.filter((file) => basename(file).toLowerCase().includes(filter.toLowerCase()));
    if (found.length > 0) return found;
    if (all.length === 0) throw new InputError(`${folder} holds no notebooks; run this in a checkout or a workspace.`);
    const names = all.map((file) => basename(file, '.ipynb')).join(', ');
    throw new InputError(`No notebook has "${filter}" in its name; choose from ${names}.`);
  };
  return [...new Set((filters.length > 0 ? filters : ['']).flatMap(matching))];
}
