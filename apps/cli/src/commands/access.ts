import { existsSync } from 'node:fs';
import { EpisweepError } from '@episweep/core';
import { writeAccessFile } from '../access.js';
import type { Address } from '../address.js';
import { newSecrets } from '../secrets.js';
import { tell } from '../terminal/output.js';

export async function access({ host, port }: Address, path: string): Promise<void> {
  if (!port) throw new EpisweepError('input', `the address needs a port, as in ${host}:7878`);
  if (existsSync(path))
    throw new EpisweepError('input', `${path} exists. Remove it, or choose another name.`);
  writeAccessFile(path, `${host}:${port}`, await newSecrets());
  tell(`Wrote ${path}. It is a secret: give it to "serve --access" and "work --access" only.`);
}
