import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { constants } from 'node:os';

/** The parent of `pid` if `pid` is a shell. Slim Linux images have no ps, and macOS has no /proc. */
function parentOfShell(pid: number): string | undefined {
  if (process.platform !== 'linux') {
    const { stdout } = spawnSync('ps', ['-o', 'ppid=', '-o', 'comm=', '-p', String(pid)], { encoding: 'utf8' });
    return /^\s*(\d+) .*sh$/m.exec(stdout ?? '')?.[1];
  }
  try {
    return /sh\) \S (\d+)/.exec(readFileSync(`/proc/${pid}/stat`, 'utf8'))?.[1];
  } catch {
    return undefined;
  }
}

/** Exiting is what ends the kernels, so every way of being stopped has to lead there. */
export function exitWhenStopped(): void {
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
    process.on(signal, () => process.exit(128 + constants.signals[signal]));
  }
  if (!process.env.npm_lifecycle_event) return;
  // No signal arrives when npm is killed outright, and the shell it put between us lives on.
  const ancestry = (): string => `${process.ppid} ${parentOfShell(process.ppid)}`;
  const original = ancestry();
  setInterval(() => ancestry() !== original && process.exit(1), 500).unref();
}
