// What the usual names in a header say about their columns.

export type ColumnPair = readonly [source: number, target: number];

const NODE_WORDS: string =
  'node|vertex|id|name|user|person|individual|ind|participant|subject|student|actor|agent|animal|gene|protein|character|author';

/** From the surest to the least sure: `from` and `to` may also be times, and `i` and `j` anything. */
const END_WORDS: readonly (readonly [source: string, target: string])[] = [
  [
    'source|src|origin|origem|origen|ego|sender|infector|caller',
    'target|tgt|dst|dest|destination|destino|alter|receiver|recipient|infectee|infected|callee',
  ],
  ['from', 'to'],
  ['u|i', 'v|j'],
];

/** Such as `node1`, `user1_id` and `Person A`. The groups are the name's stem and its mark. */
const NUMBERED_NAME: RegExp = new RegExp(
  `^((?:${NODE_WORDS})(?:id)?|[vnp])([012ab]|[ij](?!d))(id|name)?$`,
);

const NEXT_MARK: Readonly<Record<string, string>> = { 0: '1', 1: '2', a: 'b', i: 'j' };

const WEIGHT: RegExp = /^(weights?|w|value|count|freq(uency)?|n|strength|peso)$/;

const OTHER_QUANTITY: RegExp =
  /^(t|ts|time(stamp|step|slot)?|date(time)?|day|week|month|year|hour|minute|step|round|duration|distance|rating|age|sex|gender|index|row|unnamed0|(edge|link|row)id)$/;

/** The columns of a link's two ends, if the names leave no doubt about them. */
export function namedPair(header: readonly string[]): ColumnPair | undefined {
  const names = header.map(withoutCaseOrSeparators);
  const find = (words: string): number => {
    const pattern = new RegExp(`^(${NODE_WORDS})?(${words})(node|vertex)?(id)?$`);
    return names.findIndex((name) => pattern.test(name));
  };
  const [surestPair, ...others] = [
    ...END_WORDS.map(([source, target]): ColumnPair => [find(source), find(target)]),
    markedPair(names),
    // With more columns, these are as likely to be the times of a contact.
    [
      find(names.length <= 3 ? 'start' : 'start(node|vertex)'),
      find(names.length <= 3 ? 'end' : 'end(node|vertex)'),
    ] as const,
  ].map((pair) => (pair && Math.min(...pair) >= 0 && pair[0] !== pair[1] ? pair : undefined));
  const found = others.filter((pair) => pair !== undefined);
  return surestPair ?? (found.length === 1 ? found[0] : undefined);
}

export function isNameOfWeight(name: string): boolean {
  return WEIGHT.test(withoutCaseOrSeparators(name));
}

/** Whether a column of this name holds a time, a weight, a row's number or the like. */
export function isNameOfOtherQuantity(name: string): boolean {
  return isNameOfWeight(name) || OTHER_QUANTITY.test(withoutCaseOrSeparators(name));
}

function markedPair(names: readonly string[]): ColumnPair | undefined {
  for (const [source, name] of names.entries()) {
    const [, stem, mark, suffix = ''] = NUMBERED_NAME.exec(name) ?? [];
    const target = stem ? names.indexOf(stem + NEXT_MARK[mark] + suffix) : -1;
    if (target < 0) continue;
    // V1, V2, V3 are R's names for any columns.
    const hasThird = names.includes(stem + (/\d/.test(mark) ? Number(mark) + 2 : 'c') + suffix);
    return hasThird ? undefined : [source, target];
  }
  return undefined;
}

function withoutCaseOrSeparators(name: string): string {
  return name.toLowerCase().replace(/[ _.:-]/g, '');
}
