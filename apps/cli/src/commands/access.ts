// `episweep access`: makes an access file for a coordinator whose address is known in advance.
import { existsSync } from 'node:fs';
import { writeAccessFile } from '@episweep/cluster';
import type { Address } from '@episweep/cluster/address';
import { newSecrets } from '@episweep/cluster/secrets';
import { EpisweepError } from '@episweep/model';
import { tell } from '../terminal/output.js';

export async function access({ host, port }: Address, path: string): Promise<void> {
  if (!port) throw new EpisweepError('input', `the address needs a port, as in ${host}:7878`);
  if (existsSync(path))
    throw new EpisweepError('input', `${path} exists. Remove it, or choose another name.`);
  writeAccessFile(path, `${host}:${port}`, await newSecrets());
  tell(`Wrote ${path}. It is a secret: give it to "serve --access" and "work --access" only.`);
}
