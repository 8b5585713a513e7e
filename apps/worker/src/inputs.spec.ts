import { createHash } from 'node:crypto';
import { expect, it } from 'vitest';
import { InputCache } from './inputs.js';

const inputOf = (text) => ({
  sha256: createHash('sha256').update(text).digest('hex'),
  bytes: text.length,
});

function serving(text, downloads = []) {
  return async function* () {
    downloads.push(text);
    for (const letter of text) yield { chunk: Buffer.from(letter) };
  };
}

it('fetches a file once for all threads, and again only after making room', async () => {
  const cache = new InputCache(6);
  const downloads = [];
  const get = async (text) =>
    Buffer.from(
      (await cache.get([inputOf(text)], serving(text, downloads))).get(inputOf(text).sha256),
    ).toString();
  expect(await Promise.all(['one', 'one', 'two', 'one', 'six', 'one', 'two'].map(get))).toEqual([
    'one',
    'one',
    'two',
    'one',
    'six',
    'one',
    'two',
  ]);
  expect(downloads).toEqual(['one', 'two', 'six', 'two']);
});

it.each(['eno', 'on', 'ones'])(
  'refuses %j in place of "one", and keeps nothing of it',
  async (wrong) => {
    const cache = new InputCache(100);
    await expect(cache.get([inputOf('one')], serving(wrong))).rejects.toThrow(
      'does not have that hash',
    );
    expect((await cache.get([inputOf('one')], serving('one'))).size).toBe(1);
  },
);
