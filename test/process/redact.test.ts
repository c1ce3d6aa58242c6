import { expect, test } from 'vitest';
import { redactUrls } from '../../src/process/redact.ts';

test.each([
  ['for url (https://node.example/v2/KEY)', 'for url (https://node.example)'],
  ['url = http://127.0.0.1:5050/rpc?key=KEY\nnext', 'url = http://127.0.0.1:5050\nnext'],
  ['at https://node.example?key=KEY, then', 'at https://node.example, then'],
  ['"wss://user:KEY@node.example#KEY"', '"wss://node.example"'],
  ['git+https://a:K@Y@git.example/team/repo.git?rev=1', 'git+https://git.example'],
  ["`https://[::1]:80/K'E)Y`.", '`https://[::1]:80`.'],
  ['\x1b[1mhttps://node.example/KEY\x1b[0m', '\x1b[1mhttps://node.example\x1b[0m'],
  ['(https://node.example)', '(https://node.example)'],
  ['path+file:///work/Scarb.toml and a::b', 'path+file:///work/Scarb.toml and a::b'],
])('%j keeps only the scheme and the host', (printed, kept) => {
  expect(redactUrls(printed)).toBe(kept);
});
