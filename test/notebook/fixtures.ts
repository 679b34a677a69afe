import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { after } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';

export const root = resolve(__dirname, '..', '..');

const folders: string[] = [];
after(() => folders.forEach((folder) => rmSync(folder, { recursive: true, force: true })));

export function temporaryFolder() {
  folders.push(realpathSync(mkdtempSync(join(tmpdir(), 'koopman test '))));
  return folders.at(-1)!;
}

/** A source that starts with # is a Markdown cell. */
export function notebookOf(...sources: string[]) {
  const cells = sources.map((source, i) =>
    source.startsWith('#')
      ? { cell_type: 'markdown', id: `c${i}`, metadata: {}, source }
      : { cell_type: 'code', execution_count: null, id: `c${i}`, metadata: {}, outputs: [], source },
  );
  return { cells, metadata: {}, nbformat: 4, nbformat_minor: 5 };
}

/** A folder with these notebooks that borrows the checkout's packages. */
export function projectOf(notebooks: Record<string, string[]>) {
  const folder = temporaryFolder();
  mkdirSync(join(folder, 'notebooks'));
  symlinkSync(join(root, 'node_modules'), join(folder, 'node_modules'), 'junction');
  for (const [name, sources] of Object.entries(notebooks)) {
    writeFileSync(join(folder, 'notebooks', `${name}.ipynb`), JSON.stringify(notebookOf(...sources)));
  }
  return folder;
}

export function launch(cwd: string, args: string[], env = process.env) {
  const child = spawn(process.execPath, [join(root, 'dist/notebook/main.js'), ...args], { cwd, env });
  const printed = { stdout: '', stderr: '' };
  child.stdout.on('data', (chunk) => (printed.stdout += chunk));
  child.stderr.on('data', (chunk) => (printed.stderr += chunk));
  return { child, printed, done: once(child, 'close').then(([code]) => ({ code, ...printed })) };
}

export async function eventually(what: string, condition: () => unknown) {
  for (let tries = 0; !condition(); tries++) {
    if (tries > 1200) throw new Error(`Gave up waiting until ${what}.`);
    await sleep(100);
  }
}
