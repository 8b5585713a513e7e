// Stands in for node:crypto in the page, so that it draws the very random streams that the command does.
import { sha256 } from '@noble/hashes/sha2';
import { bytesToHex } from '@noble/hashes/utils';

export function createHash(): { update(text: string): { digest(): string } } {
  return { update: (text) => ({ digest: () => bytesToHex(sha256(text)) }) };
}
