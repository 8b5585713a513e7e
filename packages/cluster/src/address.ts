// Parses and classifies the network addresses that users give.
export interface Address {
  /** An IPv6 address keeps its brackets. */
  readonly host: string;
  readonly port?: number;
}

/** Reads `HOST` or `HOST:PORT`. An IPv6 address needs brackets only before a port. */
export function parseAddress(text: string): Address | undefined {
  const bracketed = /^[^[]*:.*:/.test(text) ? `[${text}]` : text;
  const [, written, port] = /^([\w.-]+|\[[\da-f:.]+\])(?::(\d{1,5}))?$/i.exec(bracketed) ?? [];
  const host = written?.startsWith('[') ? shortestIpv6(written) : written;
  if (host === undefined || Number(port) > 65_535) return undefined;
  return port === undefined ? { host } : { host, port: Number(port) };
}

/** One spelling for each address. Undefined if the text in the brackets is none. */
function shortestIpv6(host: string): string | undefined {
  return URL.canParse(`http://${host}`) ? new URL(`http://${host}`).hostname : undefined;
}

export function isIpv6({ host }: Address): boolean {
  return host.startsWith('[');
}

export function isWildcard({ host }: Address): boolean {
  return host === '0.0.0.0' || host === '[::]';
}

export function isLoopback({ host }: Address): boolean {
  return host === 'localhost' || host === '[::1]' || /^127\.[\d.]+$/.test(host);
}
