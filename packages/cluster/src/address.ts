// Parses and classifies the network addresses that users give.
export interface Address {
  /** An IPv6 address keeps its brackets. */
  readonly host: string;
  readonly port?: number;
}

/** Reads `HOST` or `HOST:PORT`. */
export function parseAddress(text: string): Address | undefined {
  const [, host, port] = /^([\w.-]+|\[[\da-f:.]+\])(?::(\d{1,5}))?$/i.exec(text) ?? [];
  if (host === undefined || Number(port) > 65_535) return undefined;
  return port === undefined ? { host } : { host, port: Number(port) };
}

export function isWildcard({ host }: Address): boolean {
  return host === '0.0.0.0' || host === '[::]';
}

export function isLoopback({ host }: Address): boolean {
  return host === 'localhost' || host === '[::1]' || /^127\.[\d.]+$/.test(host);
}
