import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { test } from 'node:test';
import { root, temporaryFolder } from '../notebook/fixtures';

const node = (cwd: string, ...args: string[]) => spawnSync(process.execPath, args, { cwd, encoding: 'utf8' });
const cli = (cwd: string, ...args: string[]) => node(cwd, join(root, 'dist/cli/main.js'), ...args);
const manifestOf = (folder: string) => JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));

/** The packages that are loaded by the time `code` has run. */
function packagesLoadedBy(code: string, ...args: string[]) {
  const report = `process.on('exit', () => console.error(Object.keys(require.cache).join('\\n')));`;
  const { status, stderr } = node(root, '-e', report + code, '--', ...args);
  assert.equal(status, 0, stderr);
  const files = stderr.replaceAll(root, '');
  return new Set([...files.matchAll(/node_modules[\\/]([^\\/]+)/g)].map((match) => match[1]));
}

test('--help and --version answer on stdout', () => {
  assert.match(cli(root, '--help').stdout, /init DIR/);
  assert.match(cli(root, 'init', '--help').stdout, /left as it is/);
  assert.equal(cli(root, '--version').stdout.trim(), manifestOf(root).version);
});

test('--help loads no package, and the library no kernel, plotting or data-frame package', () => {
  assert.deepEqual([...packagesLoadedBy(`require('./dist/cli/main.js')`, 'main.js', '--help')], []);
  const library = packagesLoadedBy(`require('koopman-fields')`);
  assert.ok(library.has('ml-matrix'));
  for (const name of library) assert.doesNotMatch(name, /tslab|zeromq|plotly|danfo|jsdom|resvg|katex/);
});

test('bad input exits 2 with a message and no stack, and writes nothing', () => {
  const folder = temporaryFolder();
  mkdirSync(join(folder, 'app'));
  writeFileSync(join(folder, 'app/package.json'), '{}');
  const cases: [string[], RegExp][] = [
    [[], /Give a command/],
    [['toString'], /no command "toString"/],
    [['init'], /takes one folder/],
    [['init', 'a', 'b'], /takes one folder/],
    [['init', 'a', '--force'], /Unknown option '--force'/],
    [['init', 'app'], /package\.json of its own/],
    [['init', 'app/package.json'], /is a file/],
    [['init', 'app/package.json/work'], /check the path/],
  ];
  for (const [args, expected] of cases) {
    const { status, stdout, stderr } = cli(folder, ...args);
    assert.deepEqual([status, stdout], [2, ''], stderr);
    assert.match(stderr, expected);
    assert.doesNotMatch(stderr, /^\s+at /m);
  }
  assert.deepEqual(readdirSync(folder, { recursive: true }), ['app', join('app', 'package.json')]);
});

test('init points at this install, restores what is missing and overwrites nothing', () => {
  const work = join(temporaryFolder(), 'deep', 'work');
  assert.equal(cli(root, 'init', work).status, 0);
  const { dependencies, overrides } = manifestOf(work);
  assert.equal(resolve(work, dependencies['koopman-fields'].replace('file:', '')), root);
  assert.equal(dependencies.tslab, '1.0.22');
  assert.deepEqual(overrides, manifestOf(root).overrides);

  const [edited, removed] = readdirSync(join(work, 'notebooks')).map((name) => join('notebooks', name));
  writeFileSync(join(work, edited), 'mine');
  rmSync(join(work, removed));
  const again = cli(root, 'init', work);
  assert.equal(again.status, 0);
  assert.ok(again.stderr.includes(edited));
  assert.equal(readFileSync(join(work, edited), 'utf8'), 'mine');
  assert.deepEqual(readFileSync(join(work, removed)), readFileSync(join(root, removed)));
});
