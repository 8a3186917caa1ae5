// Reads the URL of a Redis server. ioredis reads URLs less strictly, so it gets only one that has been spelled anew.
import { printable } from '@tautline/model';

export class Address {
  /** For ioredis, which turns TLS on only for a scheme in lower case with nothing before it. */
  readonly href: string;
  /** The host and port, for messages. */
  readonly host: string;
  private readonly secrets: readonly string[];

  /** The query may set any option of ioredis but the `reserved` ones. No error repeats a part of the URL. */
  constructor(text: string, reserved: readonly string[]) {
    const url = typeof text === 'string' && URL.canParse(text) ? new URL(text) : undefined;
    if (url === undefined || !/^rediss?:$/.test(url.protocol) || url.host === '') {
      throw new TypeError(
        `The address of Redis must be a URL that starts with redis:// or rediss:// and names a host. ${ENCODE}`,
      );
    }
    const query = url.searchParams;
    // A bare "/", "?" or "#" in a password makes its first half the host.
    const stray = [...query].filter(([name]) => !/^(username|password|connectionName)$/.test(name));
    if ([url.pathname, url.hash, ...stray.flat()].some((part) => part.includes('@'))) {
      throw new TypeError(`The address of Redis has an "@" after its host. ${ENCODE}`);
    }
    if (!/^(\/\d*\/?)?$/.test(url.pathname)) {
      throw new TypeError('The path in the address of Redis must be the number of a database, as in /0');
    }
    // ioredis would take "tls=false" for true, and let an empty "tls" outweigh the scheme.
    const hasTls = !/^(false|0|)$/i.test(query.get('tls') ?? '');
    if (!hasTls && url.protocol === 'redis:' && [...query].some(asksForTls)) {
      throw new TypeError('For TLS, the address of Redis must start with rediss://');
    }
    for (const name of hasTls ? reserved : [...reserved, 'tls']) query.delete(name);
    decoded(url.username);
    this.secrets = [decoded(url.password), ...query.getAll('password')].filter((secret) => secret !== '');
    this.href = url.href;
    this.host = url.host;
  }

  /** A message of the server or its client, fit to show. A server that does not know AUTH repeats its arguments. */
  redact(message: string): string {
    const cut = message.replace(/(with args beginning with:).*/s, "$1 '***'");
    return printable(this.secrets.reduce((text, secret) => text.replaceAll(secret, '***'), cut));
  }
}

const ENCODE = 'Pass a user name or password through encodeURIComponent()';

function asksForTls([name, value]: [string, string]): boolean {
  return /^(tls|ssl)$/i.test(name) && !/^(false|0)$/i.test(value);
}

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    throw new TypeError(`The address of Redis has a stray "%". ${ENCODE}`);
  }
}
