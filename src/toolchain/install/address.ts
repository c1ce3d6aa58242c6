import { unescape } from 'node:querystring';
import { usageError } from '../../core/errors.ts';
import type { Env } from '../../core/options.ts';

/** The value is never quoted in the error, as it can hold a password. */
function parseUrl(variable: string, text: string, protocols: readonly string[]): URL {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  // With a bare / ? or # in it, a password would be taken for the port and the path, and be shown.
  if (url && protocols.includes(url.protocol) && !/@/.test(url.pathname + url.search + url.hash)) {
    return url;
  }
  throw usageError(
    `${variable} is not a URL that can be used.`,
    'Write it as https://HOST or https://USER:PASSWORD@HOST. In a password, write / ? # @ as %2F %3F %23 %40.',
  );
}

/** Where releases come from. `base` is safe to print. */
export function mirrorOf(env: Env): { base: string; headers: Record<string, string> } {
  const text = env.SCARB_TUNE_MIRROR?.trim() || 'https://github.com';
  const { origin, pathname, username, password } = parseUrl('SCARB_TUNE_MIRROR', text, [
    'http:',
    'https:',
  ]);
  const login = Buffer.from(`${unescape(username)}:${unescape(password)}`).toString('base64');
  return {
    base: origin + pathname.replace(/\/+$/, ''),
    headers: username || password ? { authorization: `Basic ${login}` } : {},
  };
}

/** As with curl, the lower-case name comes first, and `http://` may be left out. */
function proxyIn(env: Env, name: string): string {
  const variable = env[name.toLowerCase()] ? name.toLowerCase() : name;
  const text = env[variable]?.trim();
  if (!text) return '';
  const url = parseUrl(variable, text.includes('://') ? text : `http://${text}`, [
    'http:',
    'https:',
    'socks5:',
  ]);
  // A bare % would fail to decode.
  url.username = encodeURIComponent(unescape(url.username));
  url.password = encodeURIComponent(unescape(url.password));
  return url.href;
}

/** Empty for one that is not set. */
export const proxiesOf = (env: Env) => ({
  httpProxy: proxyIn(env, 'HTTP_PROXY'),
  httpsProxy: proxyIn(env, 'HTTPS_PROXY'),
  noProxy: env.no_proxy || env.NO_PROXY || '',
});
