import { expect, it } from 'vitest';
import { isLoopback, isWildcard, parseAddress } from './address.js';

it.each([
  ['node7:7878', { host: 'node7', port: 7878 }],
  ['::1', { host: '[::1]' }],
  ['[::1]:7878', { host: '[::1]', port: 7878 }],
  ['2001:DB8:0:0::7', { host: '[2001:db8::7]' }],
  ['::ffff:10.0.0.1', { host: '[::ffff:a00:1]' }],
  ['node7:78:78', undefined],
  ['1:2:3', undefined],
  ['[:::]', undefined],
  ['[::1]:65536', undefined],
])('reads the address %s', (text, address) => {
  expect(parseAddress(text)).toEqual(address);
});

it('knows loopback and the wildcard in any spelling', () => {
  expect(isLoopback(parseAddress('0:0:0:0:0:0:0:1'))).toBe(true);
  expect(isWildcard(parseAddress('[0::0]:80'))).toBe(true);
});
