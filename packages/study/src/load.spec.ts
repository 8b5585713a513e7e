import { join } from 'node:path';
import { EpisweepError } from '@episweep/model';
import { scratch, toy } from '@episweep/model/test';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { loadCampaign } from './load.js';

function load(
  text,
  { settings = [], files = {}, dir = scratch({ 'c.yaml': text, ...files }) } = {},
) {
  const warnings = [];
  const campaign = loadCampaign(join(dir, 'c.yaml'), {
    catalogue: [toy],
    settings,
    warn: (line) => warnings.push(line),
  });
  return { ...campaign, warnings };
}

const withParameters = (...lines) =>
  `model: toy\nparameters:\n${lines.map((line) => `  ${line}\n`).join('')}`;
const valuesOf = (name, sweep) =>
  load(withParameters(`${name}: ${sweep}`, ...(name === 'x' ? [] : ['x: 0']))).points.map(
    (point) => point[name],
  );

describe('a good campaign', () => {
  it('gets its defaults', () => {
    expect(load(withParameters('x: 0.5')).spec).toEqual({
      model: 'toy',
      seed: 1,
      replicas: 80,
      parameters: { width: 1, noise: 1, kind: 'plain', x: 0.5 },
      analysis: { scale: 1 },
    });
  });

  it('has the same points however they are spelt, ordered or repeated', () => {
    const { points } = load(withParameters('noise: [1, 2]', 'x: [0, 0.3]'));
    expect(points.map(({ noise, x }) => [noise, x])).toEqual([
      [1, 0],
      [1, 0.3],
      [2, 0],
      [2, 0.3],
    ]);
    expect(
      load(withParameters('x: [3e-1, -0, 0.30, 30%, "0.3"]', 'noise: [2.0, 1]', 'width: 1')).points,
    ).toEqual(points);
    expect(load('{"parameters":{"x":[0,0.3],"noise":[1,2]},\n\t"model":"toy"}').points).toEqual(
      points,
    );
  });

  it('crosses each case with the parameters, and lets the case win', () => {
    const text = `${withParameters('width: [1, 2]', 'noise: 5')}cases:\n  - { x: &xs [0, 1] }\n  - { x: *xs, width: 3 }\n  - { x: 0 }`;
    expect(load(text).points.map(({ width, x }) => `${width}/${x}`)).toEqual([
      '1/0',
      '1/1',
      '2/0',
      '2/1',
      '3/0',
      '3/1',
    ]);
  });

  it('takes --set over the file, cases included', () => {
    const settings = [
      'x=[0.1, 0.2]',
      'parameters.noise=3',
      'replicas=1e3',
      'seed=7',
      'analysis.scale=2',
    ];
    const { spec, points } = load('model: toy\ncases: [{ x: 1 }, { x: -1 }]', { settings });
    expect(points.map(({ x, noise }) => [x, noise])).toEqual([
      [0.1, 3],
      [0.2, 3],
    ]);
    expect(spec).toMatchObject({ replicas: 1000, seed: 7, analysis: { scale: 2 } });
  });

  it('is a campaign file again when it is resolved', () => {
    const { spec, points } = load(
      `${withParameters('x: { from: 0, to: 1, count: 4 }')}cases: [{ noise: [0, 1] }]`,
    );
    expect(load(JSON.stringify(spec, null, 2))).toMatchObject({ spec, points, warnings: [] });
  });

  const text = `# Diluição\n${withParameters('x: [0.1, 0.2]')}`;
  it.each([
    ['a byte-order mark', Buffer.from(`\uFEFF${text}`)],
    ['UTF-16', Buffer.from(`\uFEFF${text}`, 'utf16le')],
    ['big-endian UTF-16 without a mark', Buffer.from(text, 'utf16le').swap16()],
    ['Windows-1252 and CRLF', Buffer.from(text.replaceAll('\n', '\r\n'), 'latin1')],
    ['no-break spaces', Buffer.from(text.replaceAll(' ', '\u00A0'))],
  ])('is the same with %s', (_, bytes) => {
    expect(load(bytes).spec).toEqual(load(text).spec);
  });
});

describe('a range', () => {
  it('steps in decimal and includes its end', () => {
    expect(valuesOf('x', '{ from: 0, to: 0.4, step: 0.1 }')).toEqual([0, 0.1, 0.2, 0.3, 0.4]);
    expect(valuesOf('x', '{ from: -0.3, to: 0.3, count: 7 }')).toEqual([
      -0.3, -0.2, -0.1, 0, 0.1, 0.2, 0.3,
    ]);
    expect(valuesOf('noise', '{ from: 0.001, to: 10, count: 5, scale: log }')).toEqual([
      0.001, 0.01, 0.1, 1, 10,
    ]);
    expect(valuesOf('width', '{ from: 10, to: 100, count: 3, scale: log }')).toEqual([10, 32, 100]);
  });

  it('gives the numbers that one would type, by step and by count', () => {
    const property = fc.property(
      fc.nat(5000),
      fc.integer({ min: 1, max: 200 }),
      fc.integer({ min: 2, max: 20 }),
      (from, step, count) => {
        const typed = Array.from({ length: count }, (_, i) => Number(`${from + i * step}e-4`));
        const ends = `from: ${typed[0]}, to: ${typed.at(-1)}`;
        expect(valuesOf('x', `{ ${ends}, step: ${step}e-4 }`)).toEqual(typed);
        expect(valuesOf('x', `{ ${ends}, count: ${count} }`)).toEqual(typed);
      },
    );
    fc.assert(property, { seed: 1, numRuns: 50 });
  });

  it('warns when its steps miss the end', () => {
    expect(load(withParameters('x: { from: 0, to: 1, step: 0.3 }')).warnings).toEqual([
      expect.stringContaining('x ends at 0.9'),
    ]);
  });
});

describe('commas', () => {
  it('are separators where nothing says otherwise', () => {
    for (const [line, count] of [
      ['noise: [0,5,10]', 3],
      ['noise: [0,0.5,1]', 3],
      ['width: [24,48]', 2],
    ]) {
      expect(load(withParameters(line, 'x: 0'))).toMatchObject({
        points: { length: count },
        warnings: [],
      });
    }
  });

  it('get a warning where both readings make sense', () => {
    expect(load(withParameters('x: [0,1]')).warnings).toEqual([
      expect.stringMatching(/c\.yaml:3:7: 0,1 in x is read as two numbers/),
    ]);
  });
});

describe('a bad campaign', () => {
  it.each(
    [
      ['', /:1:1: the campaign needs a model/],
      ['- a', /:1:1: the campaign must be a set of "key: value" lines, but is a list/],
      ['model: toi', /:1:8: there is no model "toi". Did you mean "toy"/],
      [
        'model: toy\nreplica: 5',
        /:2:1: unknown key "replica" in the campaign. Did you mean "replicas"/,
      ],
      ['model: toy\nx: 5', /:2:1: .* belongs indented under "parameters"/],
      ['model: toy\n__proto__: 5', /:2:1: unknown key "__proto__"/],
      ['model: toy', /:1: toy needs the parameter x/],
      ['model: toy\nmodel: toy', /:2:1: "model" is given twice/],
      ['model: toy\nparameters:\n\tx: 1', /:3:1: this line is indented with a tab/],
      ['model: toy\n---\nmodel: toy', /:2:1: a second document/],
      ['model: toy\nreplicas: 10.000', /:2:11: replicas is 10.000, which is ambiguous/],
      ['model: toy\nreplicas: 10,000', /:2:11: 10,000 has a comma in it. Write 10000/],
      ['model: toy\nreplicas: 0', /:2:11: replicas must be a whole number from 1 to/],
      ['model: toy\ncases: []', /:2:8: the list of cases is empty/],
      ['model: toy\ncases: gone.csv', /:2:8: cannot read .*gone.csv: no such file/],
      ['model: toy\ncases:\n  - { x: 1 }\n  - { noise: 1 }', /:4:5: toy needs the parameter x/],
      ['model: toy\ncases: &a [*a]', /:2:12: no anchor &a ends before here/],
      [`model: ${'['.repeat(5000)}${']'.repeat(5000)}`, /nested/],
      [`model: toy\n#${'x'.repeat(1 << 20)}`, /larger than the limit of 1 MiB/],
      [withParameters('constructor: 1'), /:3:3: unknown key "constructor"/],
      [withParameters('scale: 1'), /:3:3: .* belongs under "analysis"/],
      [withParameters('x:'), /:3:\d+: x must be a number from -1 to 1, but is empty/],
      [withParameters('x: .nan'), /:3:6: x must be a number from -1 to 1, but is ".nan"/],
      [withParameters('x: [[0.1]]'), /:3:7: x must be .*, but is a list/],
      [withParameters('x: 0.1, 0.2'), /:3:6: .* A list needs brackets/],
      [withParameters('x: 0', 'width: 2.5'), /:4:10: width must be a whole number/],
      [withParameters('x: 0', 'kind: plane'), /:4:9: kind cannot be "plane". Did you mean "plain"/],
      [withParameters('x: 0,2'), /:3:6: 0,2 has a decimal comma. Write 0.2/],
      [withParameters('x: [0,2]'), /:3:7: 0,2 in x looks like a decimal comma/],
      [withParameters('noise: [0,1, 0,4]'), /:3:11: 0,1 in noise looks like a decimal comma/],
      [withParameters('noise: [0,1,0,4]'), /:3:11: 0,1 in noise looks like a decimal comma/],
      [withParameters('noise: [0,05]'), /:3:11: 0,05 in noise looks like a decimal comma/],
      [withParameters('noise: [0,1; 0,4]'), /:3:11: 0,1 in noise looks like a decimal comma/],
      [withParameters('x: { from: 0,1, to: 0,2, step: 0,1 }'), /:3:14: 0,1 has a decimal comma/],
      [withParameters('x: { from: 0, to: 1 }'), /:3:6: the range for x needs "step" or "count"/],
      [
        withParameters('x: { from: 0, to: 2, step: 1 }'),
        /:3:21: x must be a number from -1 to 1, but is 2/,
      ],
      [withParameters('x: { from: 1, to: 0, step: -0.5 }'), /:3:6: the range for x runs backward/],
      [withParameters('x: { from: 0, to: 1, count: 3, scale: log }'), /must start above 0/],
      [withParameters('width: { from: 1, to: 4, count: 3 }'), /are not all whole numbers/],
      [withParameters('x: { from: 0, to: 1, step: 1e-300 }'), /:3:30: .* the limit is 1,000,000/],
    ].map(([text, message]) => [text.slice(0, 70), text, message]),
  )('is refused: %j', (_, text, message) => {
    expect(() => load(text)).toThrow(
      expect.objectContaining({ code: 'input', message: expect.stringMatching(message) }),
    );
  });

  it('names the setting that is wrong', () => {
    const set = (setting) => () => load(withParameters('x: 0'), { settings: [setting] });
    expect(set('x=0,2')).toThrow('--set x=0,2: 0,2 has a decimal comma');
    expect(set('nois=1')).toThrow('--set nois=1: unknown key "nois". Did you mean "noise"?');
    expect(set('x')).toThrow('--set x: write KEY=VALUE');
  });

  it('does not expand a tower of aliases', () => {
    const tower = Array.from({ length: 30 }, (_, i) => `  - &a${i + 1} [*a${i}, *a${i}, *a${i}]`);
    expect(() => load(['model: toy', 'cases:', '  - &a0 { x: 0 }', ...tower].join('\n'))).toThrow(
      /:4:9: .* but is a list/,
    );
  });

  it('never crashes the reader, however it is mangled', () => {
    const good = `${withParameters('x: { from: 0, to: 1, step: 0.5 }', 'noise: &n [1, 2]')}cases:\n  - { noise: *n }\n`;
    const edit = fc.tuple(
      fc.nat(good.length),
      fc.nat(3),
      fc.constantFrom(...'\n\t :,-[]{}&*!?#|>"\'%09e.', ''),
    );
    const property = fc.property(fc.array(edit, { minLength: 1, maxLength: 4 }), (edits) => {
      try {
        load(
          edits.reduce(
            (text, [at, cut, put]) => text.slice(0, at) + put + text.slice(at + cut),
            good,
          ),
        );
      } catch (error) {
        expect(error).toBeInstanceOf(EpisweepError);
        expect(error.message).toMatch(/c\.yaml:\d/);
      }
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });
});

describe('a table of cases', () => {
  const fromTable = (table) =>
    load('model: toy\ncases: cases.csv', { files: { 'cases.csv': table } }).points;

  it.each([
    ['semicolons and decimal commas', 'noise;x\r\n1,5;0,2\r\n2;-0,3\r\n'],
    ['quoted decimal commas', '"noise","x"\n"1,5","0,2"\n2,"-0,3"'],
    ['tabs in UTF-16', Buffer.from('\uFEFFnoise\tx\r\n1.5\t0.2\r\n2\t-0.3\r\n', 'utf16le')],
    [
      'a title, empty rows and capitals',
      'Cases for x,,\n,,\nNoise, X,\n1.5, 20%,\n,,\n2, -3E-01,\n\n',
    ],
    ["Excel's separator line", 'sep=;\nnoise;x\n1.5;0.2\n2;-0.3\n'],
  ])('reads %s', (_, table) => {
    expect(fromTable(table)).toEqual(fromTable('noise,x\n1.5,0.2\n2,-0.3\n'));
    expect(fromTable(table)).toMatchObject([
      { noise: 1.5, x: 0.2 },
      { noise: 2, x: -0.3 },
    ]);
  });

  it('passes over columns of remarks, with a warning for each', () => {
    const table =
      'run,noise,"why, and who",x,notes\nA,1.5,"two\nlines",0.2,\nB,2,,-0.3,see above\n';
    const { points, warnings } = load('model: toy\ncases: cases.csv', {
      files: { 'cases.csv': table },
    });
    expect(points).toEqual(fromTable('noise,x\n1.5,0.2\n2,-0.3\n'));
    expect(
      warnings.map((warning) => /cases.csv:1: the column "(.*)" is no parameter/.exec(warning)[1]),
    ).toEqual(['run', 'why, and who', 'notes']);
  });

  it('reads decimal commas in a single column', () => {
    expect(fromTable('x\n0,2\n0,3\n').map(({ x }) => x)).toEqual([0.2, 0.3]);
  });

  it.each([
    ['noise,x\n1,0,2\n', /cases.csv:2: "2" in column 3 has no header. With decimal commas/],
    ['noise,x\n1,0.2\n\n1,\n', /cases.csv:4: this row has no value for x/],
    ['noise,x\n1,7\n', /cases.csv:2: x must be a number from -1 to 1, but is 7/],
    ['title\nnois,x\n1,0\n', /cases.csv:2: unknown column "nois". Did you mean "noise"/],
    ['Noise (%),x\n1,0\n', /cases.csv:1: unknown column .* Did you mean "noise"/],
    ['x,seed\n1,7\n', /cases.csv:1: seed is the same for all cases/],
    ['run,x\n#1,0\n#2,1\n3,1\n', /cases.csv:2: this line may be a comment/],
    ['x,x\n1,0\n', /cases.csv:1: the column x is given twice/],
    ['width;x\n1.000;0\n', /cases.csv:2: width is 1.000, which is ambiguous/],
    ['noise,x\n"1,000",0.5\n', /cases.csv:2: 1,000 may have a separator of thousands/],
    ['noise;x\n1.000;0,5\n', /cases.csv:2: 1.000 may have a separator of thousands/],
    ['noise,x\n# a comment\n#DIV/0!,0.5\n', /cases.csv:3: noise must be a number .* "#DIV\/0!"/],
    ['1,0\n', /cases.csv:1: no header row/],
    ['noise,x\n', /cases.csv:1: there are no rows/],
    ['noise,x\n1,"0\n', /cases.csv:\d: a quotation mark is never closed/],
    ['PK\x03\x04', /this is a workbook/],
  ])('refuses %j', (table, message) => {
    expect(() => fromTable(table)).toThrow(message);
  });
});
