import { join } from 'node:path';
import { scratch } from '@episweep/model/test';
import { describe, expect, it } from 'vitest';
import { formatDate } from './dates.js';
import { readTimeSeries } from './time-series.js';

function read(text, more = {}) {
  const path = join(scratch({ 'd.csv': text }), 'd.csv');
  return readTimeSeries({ path, place: 'c.yaml', columns: ['cases'], areCounts: false, ...more });
}

const datesOf = (dates, more) =>
  read(`Date;cases\n${dates.map((date) => `${date};1\n`).join('')}`, more).times.map(formatDate);

describe('dates', () => {
  it.each([
    '1978-01-22',
    '1978/1/22',
    '22/01/1978',
    '1/22/1978',
    '22.01.78',
    '22 Jan 1978',
    '22-JAN-78',
    'January 22nd, 1978',
    'Sunday, 22 January 1978',
    '22 de janeiro de 1978',
    '22. Januar 1978',
    '22 janv. 1978',
    '1978年1月22日',
    '19780122',
    '28512',
    '1978-W03',
    '1978W03-7',
    '1978-01-22T00:00:00Z',
    '1/22/1978 12:00:00 AM',
  ])('reads %s', (date) => {
    expect(datesOf([date])).toEqual(['1978-01-22']);
  });

  it.each(['2020-02', '2020/2', '2020M02', '02/2020', 'February 2020', 'fev. de 2020', '2020 Feb'])(
    'reads the month %s as its last day',
    (month) => expect(datesOf([month])).toEqual(['2020-02-29']),
  );

  it('takes no number for a month, and no month among days', () => {
    expect(read('t,cases\n2020.1,1\n2020.2,1\n').times).toEqual([2020.1, 2020.2]);
    expect(() => datesOf(['2020-03-01', '2020-03'])).toThrow(/one is a month and one a day/);
  });

  it('reads times of day, and the weeks at the turn of a year', () => {
    expect(datesOf(['2020-03-01 6:30 pm', '2020-W53', '2021-W01-1'])).toEqual([
      '2020-03-01T18:30:00',
      '2021-01-03',
      '2021-01-04',
    ]);
  });

  it('lets any row settle the order of day and month, or else the campaign', () => {
    expect(datesOf(['01/02/2020', '13/02/2020'])).toEqual(['2020-02-01', '2020-02-13']);
    expect(datesOf(['01/02/2020', '01/13/2020'])).toEqual(['2020-01-02', '2020-01-13']);
    expect(datesOf(['01/02/03'], { dates: 'year-first' })).toEqual(['2001-02-03']);
    expect(datesOf(['20-Mar-21'])).toEqual(['2021-03-20']);
    expect(datesOf(['20-Mar-21'], { dates: 'year-first' })).toEqual(['2020-03-21']);
  });

  it.each([
    [
      ['01/01/2020', '02/01/2020'],
      ':3: the date "02/01/2020" is ambiguous',
      '"dates: month-first" for 2020-02-01',
    ],
    [['13/03/20'], 'ambiguous', '"dates: year-first" for 2013-03-20'],
    [['13/01/2020', '01/14/2020'], ':3:', 'is no date if it is day-first, as the rows above are'],
    [['2021-02-27', '2021-02-28', '2021-02-29'], ':4:', 'is no date'],
    [['2021-W51', '2021-W52', '2021-W53'], ':4:', 'is no date'],
    [['22/01', '23/01'], ':1:', 'dates with their year'],
    [['2021-02-27', '27 Feb 2021'], ':3:', 'also the time of line 2'],
  ])('refuses %j', (dates, ...parts) => {
    for (const part of parts) expect(() => datesOf(dates)).toThrow(part);
  });
});

describe('values', () => {
  it.each([
    't,cases\n1,2.5\n2,\n3.5,1200\n',
    'Report\n\nT;Cases;note\n3,5;1 200;late\n2;NA;\n1;2,5;\nTotal;1202,5;\nSource: us\n',
    '"","t","cases"\n"1",1,2.5\n"2",2,#N/A\n"3",3.5,"1,200.0"\n',
    '# t and cases\nt\tcases\n1\t250%\n2\n3.5\t1.2e3\n4\n',
  ])('reads %j', (text) => {
    expect(read(text)).toMatchObject({ times: [1, 2, 3.5], columns: [[2.5, null, 1200]] });
  });

  it('does not take a column T for the time where there are dates', () => {
    expect(read('date,T,cases\n1970-01-02,7,3\n').times).toEqual([1]);
  });

  it('reads the thousands of counts, and refuses them where they may be decimals', () => {
    for (const text of ['t;cases\n1;987\n2;1.234\n', 't,cases\n1,987\n2,"1,234"\n']) {
      expect(read(text, { areCounts: true }).columns).toEqual([[987, 1234]]);
      expect(() => read(text)).toThrow(/:3: .* may have a separator of thousands/);
    }
    expect(read('t,cases\n1,0.5\n2,1.234\n3,2\n').columns).toEqual([[0.5, 1.234, 2]]);
  });

  it.each([
    ['t,cases\n1,<5\n', ':2: cases is "<5", which is no number'],
    ['t,cases\n1,2.5\n', ':2: cases is 2.5, but this noise is for counts'],
    ['t,cases\n1,-2\n', ':2: cases is -2, but this noise is for counts'],
    ['t,cases\n,2\n1,2\n', ':2: this row has no t'],
    ['t,cases\n1/2,2\n', ':2: t is "1/2", which is no number'],
    ['t,case\n1,2\n', 'there is no column "cases". Did you mean "case"?'],
    ['t,cases,cases\n1,2,3\n', 'given twice'],
    ['day,cases\n1,2\n', '"time: day"'],
    ['onset,report,cases\n2020-01-01,2020-01-02,2\n', 'each hold dates'],
  ])('refuses %j', (text, message) => {
    expect(() => read(text, { areCounts: true })).toThrow(message);
  });
});
