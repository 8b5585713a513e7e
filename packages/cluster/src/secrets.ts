// Makes a coordinator's token and self-signed TLS certificate, or reuses those of an earlier run.
import { statSync } from 'node:fs';
import { EpisweepError } from '@episweep/model';
import { CERTIFICATE_NAME, newToken } from '@episweep/protocol';
import { generate } from 'selfsigned';
import { readAccessFile, type Secrets } from './access.js';

const GROUP_AND_OTHER_PERMISSIONS: number = 0o077;

const DAY_MS: number = 86_400_000;

export async function newSecrets(): Promise<Secrets> {
  const { cert, private: key } = await generate([{ name: 'commonName', value: CERTIFICATE_NAME }], {
    keyType: 'ec',
    curve: 'P-256',
    algorithm: 'sha256',
    // The nodes' clocks may disagree, and a campaign may wait in a queue for a long time.
    notBeforeDate: new Date(Date.now() - DAY_MS),
    notAfterDate: new Date(Date.now() + 3650 * DAY_MS),
    // Type 2 is X.509's tag for a host name.
    extensions: [{ name: 'subjectAltName', altNames: [{ type: 2, value: CERTIFICATE_NAME }] }],
  });
  return { token: newToken(), certificate: cert, key };
}

/**
 * The secrets in an earlier coordinator's access file, if the file is valid and only this user can
 * read it.
 */
export function inheritSecrets(path: string): Secrets | undefined {
  const stat = statSync(path, { throwIfNoEntry: false });
  const uid = process.getuid?.();
  if (
    !stat ||
    (uid !== undefined && (stat.uid !== uid || (stat.mode & GROUP_AND_OTHER_PERMISSIONS) !== 0))
  )
    return undefined;
  try {
    return readAccessFile(path);
  } catch (error) {
    if (error instanceof EpisweepError) return undefined;
    throw error;
  }
}
