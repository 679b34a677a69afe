import assert from 'node:assert/strict';
import { existsSync, readdirSync, realpathSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { close } from '../close';
import { csv, fixture, longRows, saved } from '../io/support';
import { root, temporaryFolder } from '../notebook/fixtures';
import { figuresOf, notebooks, run } from './support';

const env = { ...process.env, npm_config_prefer_offline: 'true', npm_config_audit: 'false' };

const sources = {
  'npm pack': () => {
    const folder = temporaryFolder();
    run(root, 'npm', ['pack', '--pack-destination', folder]);
    return join(folder, readdirSync(folder)[0]);
  },
  'a git URL': () => `git+${pathToFileURL(root)}#${run(root, 'git', ['rev-parse', 'HEAD']).trim()}`,
};

// As .mts this compiles to import, as .cts to require. Were the types lost, the expected errors would not come.
const program = `
  import { InputError } from 'koopman-fields';
  import { plotLines } from 'koopman-fields/display';
  // @ts-expect-error a message is text
  new InputError(1);
  // @ts-expect-error a series is a list
  () => plotLines(1);
  console.log(new InputError('').name, plotLines([{ name: 'u', x: [0, 1], y: [0, 1] }]).data.length);`;

for (const [name, source] of Object.entries(sources)) {
  test(`installed from ${name}, the library, the readers and a workspace work`, () => {
    const folder = temporaryFolder();
    run(folder, 'npm', ['install', '--prefix', '.', source()], env);
    for (const heavy of ['tslab', 'danfojs-node', 'jsdom', '@resvg']) {
      assert.ok(!existsSync(join(folder, 'node_modules', heavy)), heavy);
    }

    for (const file of ['use.mts', 'use.cts']) writeFileSync(join(folder, file), program);
    const tsc = join(root, 'node_modules/typescript/bin/tsc');
    run(folder, 'node', [tsc, '--strict', '--module', 'node16', 'use.mts', 'use.cts']);
    for (const file of ['use.mjs', 'use.cjs']) assert.equal(run(folder, 'node', [file]), 'InputError 1\n');

    const identify = (file, ...flags) =>
      JSON.parse(run(folder, 'npx', ['--no', 'koopman-fields', 'identify', file, '--json', ...flags])).equations.u;
    const found = identify('node_modules/koopman-fields/data/sample.csv');
    assert.deepEqual(Object.keys(found), ['u', 'u^2', 'u_x', 'u_xx']);
    close(Object.values(found), [0.8, -0.8, -1.5, 0.1], 0.02);
    // The fixtures hold one field that obeys no such equation, so each reader must give the fit that the table gives.
    const fit = (file) => Object.values(identify(file, '--terms', 'u,u_x', '--no-refine'));
    const expected = fit(saved(csv([['run', 't', 'x', 'u'], ...longRows(3)])));
    assert.equal(expected.length, 2);
    for (const file of ['cells.mat', 'groups.h5', 'sheets.xlsx']) close(fit(fixture(file)), expected, 1e-9);

    const work = join(folder, 'work');
    const first = basename(notebooks[0]);
    run(folder, 'npx', ['--no', 'koopman-fields', 'init', 'work']);
    run(work, 'npm', ['start', '--', first], env);
    const link = join('node_modules', 'koopman-fields');
    assert.equal(realpathSync(join(work, link)), join(folder, link));
    assert.ok(figuresOf(join(work, 'out', first)).some((bundle) => 'image/png' in bundle));
    assert.ok(existsSync(join(work, 'out', 'index.html')));
  });
}
