import { parseArgs } from 'node:util';
import { createWorkspace } from '../notebook/workspace';
import { InputError } from '../numerics/errors';

const HELP = `Usage: koopman-fields init DIR

Copies the notebooks and their data into DIR, with a package.json that uses this install of koopman-fields.
"npm start" in DIR then executes them into DIR/out/. A file that already exists is left as it is.`;

export function run(args: string[]): void {
  const options = { help: { type: 'boolean', short: 'h' } } as const;
  const { values, positionals } = parseArgs({ args, options, allowPositionals: true });
  if (values.help) return console.log(HELP);
  const [folder] = positionals;
  if (!folder || positionals.length > 1)
    throw new InputError('init takes one folder, as in "koopman-fields init work".');
  const { written, kept } = createWorkspace(folder);
  if (kept.length > 0) console.error(`Left as they were: ${kept.join(', ')}`);
  console.log(`Wrote ${written.length} files to ${folder}. Run "npm start" there to execute the notebooks.`);
}
