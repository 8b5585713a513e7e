// The errors that users see, and plain words for the errors of the operating system.

/** `input`: the user can mend it by changing a file or an argument. `failure`: anything else. */
export type ErrorCode = 'input' | 'failure';

/** An error whose message is written for users, and is shown without a stack trace. */
export class EpisweepError extends Error {
  override readonly name: string = 'EpisweepError';

  constructor(
    readonly code: ErrorCode,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

/** A mistake in a user's model that puts all of its results in doubt. It stops the campaign at once. */
export class ModelMistake extends EpisweepError {
  constructor(message: string, options?: ErrorOptions) {
    super('input', message, options);
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The `ENOENT`-style code of a system error. */
export function systemCodeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

const SYSTEM_CAUSES: Readonly<Record<string, string>> = {
  EACCES: 'permission denied',
  EADDRINUSE: 'the address is in use',
  EADDRNOTAVAIL: 'this machine has no such address',
  EDQUOT: 'the disk quota is used up',
  EEXIST: 'a file is in the way',
  EFBIG: 'the file size limit is reached',
  EISDIR: 'it is a folder',
  ENOENT: 'no such file or folder',
  ENOSPC: 'the disk is full',
  ENOTDIR: 'a file stands where a folder should be',
  ENOTFOUND: 'the host name is unknown',
  EROFS: 'the file system is read-only',
};

/** Why a system call failed, in plain words. */
export function causeOf(error: unknown): string {
  return SYSTEM_CAUSES[systemCodeOf(error) ?? ''] ?? messageOf(error);
}
