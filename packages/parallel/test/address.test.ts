import { expect, test } from 'vitest';
import { Address } from '../src/cluster/address';

test.each([
  ['REDI\tSS://:secret@cache:6380/2', 'rediss://:secret@cache:6380/2'],
  ['redis://me:p@ss@[::1]:7000', 'redis://me:p%40ss@[::1]:7000'],
  ['redis://cache?family=6&lazyConnect=', 'redis://cache?family=6'],
  ['redis://cache?tls=false', 'redis://cache'],
  ['redis://cache?password=p@ss', 'redis://cache?password=p%40ss'],
])('%j reaches ioredis as %j', (text, href) => {
  expect(new Address(text, ['lazyConnect']).href).toBe(href);
});
