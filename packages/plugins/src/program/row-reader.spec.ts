import fc from 'fast-check';
import { expect, it } from 'vitest';
import { numberIn } from './numbers.js';
import { RowReader } from './row-reader.js';

const number = (text) => numberIn(Buffer.from(`1${text}1`), 1, text.length + 1);

it.each([
  ['1.0D-3', 0.001],
  ['-0.1234d+02', -12.34],
  ['1.0Q+00', 1],
  ['1.0-100', 1e-100],
  ['-.25+101', -2.5e100],
  ['1.0E-003', 0.001],
  ['1e-05', 1e-5],
  ['0e0', 0],
  ['1.5f-3', 0.0015],
  ['+5.', 5],
  ['-0.0', 0],
  ['007', 7],
  ['18446744073709551615', 2 ** 64],
  ['0x1.8p+1', 3],
  ['-0x1p-1074', -5e-324],
  ['True', 1],
  ['F', 0],
])('reads %s', (text, value) => expect(number(text)).toBe(value));

it.each([
  '-',
  '.',
  '1.2.3',
  '1-2',
  '1.5-10',
  '1e',
  '0x10',
  '0b1',
  '1_000',
  '2*0.5',
  '1;2',
  '5%',
  't',
])('takes %s for no number', (text) => expect(number(text)).toBeNaN());

it('gives the nearest double to any decimal', () => {
  const doubles = fc.double({ noNaN: true, min: -1e9, max: 1e9 });
  fc.assert(
    fc.property(doubles, fc.integer({ min: 0, max: 18 }), (value, digits) => {
      for (const text of [String(value), value.toFixed(digits), value.toExponential(digits)])
        expect(number(text)).toBe(Number(text) + 0);
    }),
    { seed: 1, numRuns: 1000 },
  );
});

function read(text, { step = Infinity, ...expected } = {}) {
  const reader = new RowReader({ columns: ['a', 'b'], replicas: 2, ...expected });
  const bytes = Buffer.from(text);
  for (let at = 0; at < bytes.length; at += step) reader.add(bytes.subarray(at, at + step));
  const { values, starts } = reader.finish();
  return { values: [...values], starts: [...starts] };
}

it.each([
  '1 2\n3 4\n',
  '\uFEFF1,2\r\n3, 4,\r\n\r\n',
  '"a","b"\n1\t2\n3\t4 # the last\n# done',
  ' # b is the mass\n% a b\n! ünïcode\nfirst second\n   1.0   2.0\nfirst second\n   3.0   4.0\n',
])('reads %j, however it is cut', (text) => {
  for (const step of [1, 2, 5, Infinity]) expect(read(text, { step }).values).toEqual([1, 2, 3, 4]);
});

it.each([
  ['1 2\n', /1 row in place of 2/],
  ['1 2\n3 4\n5 6\n', /more than the 2 rows/],
  ['1 2\n3 4', /did not end its last line, "3 4"/],
  ['1 2\n3\n', /1 number in line 2/],
  ['0,5 0,25\n', /4 numbers .* commas decimal/],
  ['1,,2\n', /an empty field in line 1/],
  ['nan nan\n1 2\n3 4\n', /nan, which has no mean, in line 1/],
  ['1 -nan(ind)\n', /no mean/],
  ['NA NA\n', /no mean/],
  ['1 Infinity\n', /no mean/],
  ['1 1e999\n', /no mean/],
  ['**** ****\n1 2\n3 4\n', /asterisks/],
  ['1 2\nDone\n3 4\n', /"Done", which is no number, in line 2.* Start other lines with #/],
  ['[1] 1 2\n', /"\[1\]", which is no number/],
  ['b a\n1 2\n3 4\n', /the header "b a", and columns has the order a, b/],
  ['# B, A\n1 2\n3 4\n', /columns has the order/],
  ['x'.repeat(1_000_001), /a line of more than 1 MB/],
])('refuses faulty output, case %#', (text, cause) => expect(() => read(text)).toThrow(cause));

it("takes inf and nan for a header where they are the columns' names", () => {
  const columns = ['nan', 'inf'];
  expect(read('NaN inf\n1 2\n3 4\n', { columns }).values).toEqual([1, 2, 3, 4]);
  expect(() => read('1 inf\n3 4\n', { columns })).toThrow('no mean');
  expect(() => read('nan inf\n3 4\n', { columns })).toThrow('1 row in place of 2');
});

const timed = (changes) => ({ times: { column: 1, most: 3, mayEndEarly: false, ...changes } });

it('ends a replica where t starts again', () => {
  expect(read('5 0\n6 1\n\n7 0\n8 1\n', timed()).starts).toEqual([0, 2, 4]);
  expect(read('5 0\n7 0\n8 1\n', timed({ mayEndEarly: true })).starts).toEqual([0, 1, 3]);
});

it.each([
  ['5 0\n6 1\n7 0\n', /1 row for one replica, and 2 for another.*after_end/],
  ['5 0\n7 0\n8 1\n', /1 row for one replica, and 2 for another/],
  ['5 0\n6 1\n7 0\n8 1.5\n', /t = 1.5 for one replica, where another has t = 1/],
  ['5 0\n6 1\n7 2\n8 3\n', /raise max_times/],
  ['5 0\n6 1\n', /1 replica in place of 2/],
])('refuses the time courses %j', (text, cause) =>
  expect(() => read(text, timed())).toThrow(cause),
);
