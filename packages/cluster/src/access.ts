// Reads and writes the access file, which gives workers a coordinator's address and secrets.
import { createPrivateKey, X509Certificate } from 'node:crypto';
import { readJson, toJson, writeWhole } from '@episweep/store';
import * as z from 'zod/mini';
import { parseAddress } from './address.js';

const OWNER_ONLY: number = 0o600;

export interface Secrets {
  readonly token: string;
  readonly certificate: string;
  /**
   * The certificate's private key. It is kept so that workers with a copy of the file still trust a
   * restarted coordinator.
   */
  readonly key: string;
}

export interface AccessFile extends Secrets {
  readonly address: string;
  /** The path of the user's own model, which workers have on their own disks. */
  readonly model?: string;
}

const textAcceptedBy = (parse: (text: string) => unknown): z.ZodMiniString<string> =>
  z.string().check(
    z.refine((text) => {
      try {
        return Boolean(parse(text));
      } catch {
        return false;
      }
    }),
  );

const ACCESS_FILE: z.ZodMiniType<AccessFile> = z.object({
  address: textAcceptedBy((text) => parseAddress(text)?.port),
  model: z.optional(z.string()),
  token: z.string().check(z.regex(/^[!-~]+$/)),
  certificate: textAcceptedBy((text) => new X509Certificate(text)),
  key: textAcceptedBy(createPrivateKey),
});

/** Returns undefined if there is no such file. */
export function readAccessFile(path: string): AccessFile | undefined {
  return readJson(path, ACCESS_FILE);
}

export function writeAccessFile(
  path: string,
  address: string,
  { token, certificate, key }: Secrets,
  model?: string,
): void {
  writeWhole(path, toJson({ address, model, token, certificate, key }), OWNER_ONLY);
}
