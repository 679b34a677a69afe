// Runs test/**/*.test.ts but for e2e/ and bench/. Node 20 has no globs, and shells disagree about them.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';

const filters = process.argv.slice(2).filter((arg) => !arg.startsWith('-'));
const flags = process.argv.slice(2).filter((arg) => arg.startsWith('-'));
const files = (readdirSync('test', { recursive: true }) as string[])
  .map((name) => join('test', name).replaceAll('\\', '/'))
  .filter((file) => file.endsWith('.test.ts') && !/^test\/(e2e|bench)\//.test(file))
  .filter((file) => filters.length === 0 || filters.some((filter) => file.includes(filter)))
  .sort();
if (files.length === 0) {
  console.error(`No test file has ${filters.join(' or ')} in its path.`);
  process.exit(2);
}
const args = ['--import', 'tsx', '--test', `--test-concurrency=${availableParallelism()}`, ...flags, ...files];
process.exitCode = spawnSync(process.execPath, args, { stdio: 'inherit' }).status ?? 1;
