import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';

/** A folder with these files, removed when the test ends. A concurrent test passes its own hook. */
export function scratch(files = {}, onFinished = onTestFinished) {
  const dir = mkdtempSync(join(tmpdir(), 'episweep-'));
  onFinished(() => rmSync(dir, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) writeFileSync(join(dir, name), content);
  return dir;
}
