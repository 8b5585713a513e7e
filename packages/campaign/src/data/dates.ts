// Reads dates as people write them. A date is a number of days since 1 January 1970, and a time of day
// is its fraction. Time zones are passed over, so every day is equally long.

export const DATE_ORDERS = ['day-first', 'month-first', 'year-first'] as const;

/** How to read a date such as 01/02/03. */
export type DateOrder = (typeof DATE_ORDERS)[number];

const DAY_MS: number = 86_400_000;

/** Spreadsheets count days from 30 December 1899. */
export const SPREADSHEET_DAY_OF_1970: number = 25_569;

/** A year of two digits is in the 1900s from here on, as in POSIX. */
const FIRST_YEAR_OF_1900S: number = 69;

/** The languages whose names of months and weekdays are known. */
const LANGUAGES: readonly string[] = ['en', 'pt', 'es', 'fr', 'de', 'it', 'nl'];

/** Words that stand between the parts of a date, or end an ordinal number. */
const FILLERS: RegExp = /^(de|del|of|the|den|le|st|nd|rd|th|er|o|º|feira|[年月日])$/;

const TIME_OF_DAY: RegExp =
  /(?:T|,? +)(\d{1,2}):(\d\d)(?::(\d\d(?:[.,]\d+)?))? ?(?:([ap])\.?m\.?)? ?(?:Z|UTC|GMT|[-+]\d\d(?::?\d\d)?)?$/i;

/** The usual ways to write a week of the ISO calendar: 2020-W05, 2020W05 and, with its day, 2020-W05-3. */
const ISO_WEEK: RegExp = /^(\d{4})[- ]?W(\d{1,2})(?:-([1-7]))?$/i;

/** A month in digits: 2020-03, 2020/3, 2020M03 or 03/2020. With a point it would be a number. */
const MONTH: RegExp = /^(?:(\d{4})[-/M](\d\d?)|(\d\d?)[-/](\d{4}))$/i;

/** The last day of a month that is written without a day, as in 2020-03 or March 2020. NaN for any other text. */
export function readMonth(text: string): number {
  const digits = MONTH.exec(text);
  if (digits) return endOfMonth(Number(digits[1] ?? digits[4]), Number(digits[2] ?? digits[3]));
  const { numbers, words } = tokensOf(text);
  if (words.length !== 1 || numbers.length !== 1 || numbers[0].length !== 4) return NaN;
  return endOfMonth(Number(numbers[0]), monthOf(words[0]));
}

/** Whether a date has only two numbers, so that its month must be a name. */
export function namesMonth(text: string): boolean {
  return tokensOf(text.replace(TIME_OF_DAY, '')).numbers.length === 2;
}

/** If a day is the last of its month, the last day of the month before. Otherwise NaN. */
export function monthEndBefore(day: number): number {
  const [date, next] = [day, day + 1].map((own) => new Date(own * DAY_MS).getUTCDate());
  return next === 1 ? day - date : NaN;
}

function endOfMonth(year: number, month: number): number {
  return month >= 1 && month <= 12 ? Date.UTC(year, month, 0) / DAY_MS : NaN;
}

/** The day of a text in one order, or NaN if it is no date in that order. */
export function readDate(text: string, order: DateOrder): number {
  const week = ISO_WEEK.exec(text);
  if (week) return dayOfWeek(Number(week[1]), Number(week[2]), Number(week[3] ?? 7));
  const month = readMonth(text);
  if (!Number.isNaN(month)) return month;
  const clock = TIME_OF_DAY.exec(text);
  const day = readDay(text.slice(0, clock?.index), order);
  if (!clock) return day;
  const [hours, minutes, seconds] = [1, 2, 3].map((i) => Number(clock[i]?.replace(',', '.') ?? 0));
  const hour = clock[4] ? (hours % 12) + (/p/i.test(clock[4]) ? 12 : 0) : hours;
  return hours <= 24 && minutes < 60 ? day + (3600 * hour + 60 * minutes + seconds) / 86_400 : NaN;
}

/** The day of a number in a column of dates, which is a spreadsheet's own count or is written as 20200301. */
export function readNumberAsDate(text: string): number {
  const compact = /^(1[5-9]\d\d|2\d{3})(\d\d)(\d\d)$/.exec(text);
  if (compact) return dayOf(Number(compact[1]), Number(compact[2]), Number(compact[3]));
  return /^[1-7]\d{4}([.,]\d+)?$/.test(text)
    ? Number(text.replace(',', '.')) - SPREADSHEET_DAY_OF_1970
    : NaN;
}

/** As in 1978-01-22, with the time of day unless that is midnight. */
export function formatDate(day: number): string {
  const text = new Date(1000 * Math.round((day * DAY_MS) / 1000)).toISOString();
  return text.replace(/(T00:00:00)?\.000Z$/, '');
}

function tokensOf(text: string): { numbers: string[]; words: string[] } {
  const numbers: string[] = [];
  const words: string[] = [];
  for (const [token] of plain(text).matchAll(/\d+|\p{L}+|[^-/.,'’\s]/gu))
    if (/^\d/.test(token)) numbers.push(token);
    else if (!FILLERS.test(token)) words.push(token);
  return { numbers, words };
}

/** The number of the one month that a word can stand for, or NaN. */
function monthOf(word: string): number {
  const months = [...namesOf('month', word)];
  return months.length === 1 ? months[0] : NaN;
}

function readDay(text: string, order: DateOrder): number {
  const { numbers, words } = tokensOf(text);
  // A weekday comes first, and may be spelt like a month, as "mar" is in Spanish.
  const mayStartWithWeekday = words.length + numbers.length === 4 && /^\D/.test(text);
  if (mayStartWithWeekday && namesOf('weekday', words[0]).size > 0) words.shift();
  if (words.length > 1 || words.length + numbers.length !== 3) return NaN;
  const isYearFirst = numbers[0].length === 4;
  if (words.length === 1) {
    const startsWithYear = isYearFirst || (order === 'year-first' && numbers[1].length <= 2);
    const [day, year] = startsWithYear ? numbers.toReversed() : numbers;
    return dayOf(yearOf(year), monthOf(words[0]), Number(day));
  }
  const [a, b, c] = numbers.map(Number);
  if (isYearFirst) return dayOf(a, b, c);
  if (order === 'year-first') return numbers[2].length <= 2 ? dayOf(yearOf(numbers[0]), b, c) : NaN;
  return order === 'day-first' ? dayOf(yearOf(numbers[2]), b, a) : dayOf(yearOf(numbers[2]), a, b);
}

function yearOf(digits: string): number {
  const year = Number(digits);
  if (digits.length === 2) return year + (year < FIRST_YEAR_OF_1900S ? 2000 : 1900);
  return digits.length === 4 ? year : NaN;
}

/** NaN for a day that the calendar does not have. */
function dayOf(year: number, month: number, day: number): number {
  const date = new Date(Date.UTC(year, month - 1, day));
  const exists = date.getUTCFullYear() === year && date.getUTCMonth() === month - 1;
  return exists && date.getUTCDate() === day ? date.getTime() / DAY_MS : NaN;
}

/** Week 1 is the one with 4 January, and a week belongs to the year of its Thursday. Monday is day 1. */
function dayOfWeek(year: number, week: number, weekday: number): number {
  const fourth = dayOf(year, 1, 4);
  const monday = fourth - ((new Date(fourth * DAY_MS).getUTCDay() + 6) % 7) + 7 * (week - 1);
  return week >= 1 && monday + 3 < dayOf(year + 1, 1, 1) ? monday + weekday - 1 : NaN;
}

/** In lower case, and without accents. */
function plain(text: string): string {
  return text.toLowerCase().normalize('NFD').replace(/\p{M}/gu, '');
}

const known: Partial<Record<'month' | 'weekday', [name: string, number: number][]>> = {};

/** The numbers of the months or weekdays whose name starts with a word. */
function namesOf(kind: 'month' | 'weekday', word: string = ''): Set<number> {
  const names = (known[kind] ??= LANGUAGES.flatMap((language) =>
    (['long', 'short'] as const).flatMap((length) => {
      const format = new Intl.DateTimeFormat(language, { [kind]: length, timeZone: 'UTC' });
      return Array.from({ length: 12 }, (_, i): [string, number] => [
        plain(format.format(kind === 'month' ? Date.UTC(2001, i) : i * DAY_MS)),
        i + 1,
      ]);
    }),
  ));
  const isLongEnough = word.length >= (kind === 'month' ? 3 : 2);
  return new Set(
    names.flatMap(([name, number]) => (isLongEnough && name.startsWith(word) ? number : [])),
  );
}
