import { InputError } from '../numerics/errors';

/** Ends a command that threw: bad input gets its message and exit code 2, a defect its stack and exit code 1. */
export function reportFailure(error: unknown): void {
  const { code, syscall, message } = Object(error) as NodeJS.ErrnoException;
  process.exitCode = 2;
  if (error instanceof InputError) console.error(message);
  else if (String(code).startsWith('ERR_PARSE_ARGS')) console.error(`${message}\nSee --help for the options.`);
  else if (syscall && 'path' in Object(error)) console.error(`${message}; check the path and its permissions.`);
  else {
    console.error(error);
    process.exitCode = 1;
  }
}
