// Installs the locked packages unless they are there already. Plain JavaScript, since it runs before any compiler exists.
const { spawnSync } = require('node:child_process');
const { existsSync, readFileSync } = require('node:fs');

const read = (file) => JSON.parse(readFileSync(file, 'utf8'));

function isInstalled([folder, { version, optional }]) {
  const manifest = `${folder}/package.json`;
  return existsSync(manifest) ? read(manifest).version === version : optional;
}

const locked = Object.entries(read('package-lock.json').packages).filter(([folder]) => folder !== '');
if (!locked.every(isInstalled)) {
  console.error('Installing packages (about a minute)...');
  // --no-save keeps the lock file as it is. Every native package ships prebuilt, so no install script has to run.
  // The last two undo settings inherited from an outer "npm install --global" or "npm pack --dry-run".
  const flags =
    '--no-save --include=dev --ignore-scripts --no-audit --no-fund --loglevel=error --no-global --no-dry-run';
  process.exitCode = spawnSync(`npm install ${flags}`, { shell: true, stdio: ['ignore', 2, 2] }).status ?? 1;
}
