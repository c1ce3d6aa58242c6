import { dirname } from 'node:path';
import { describe, expect, test } from 'vitest';
import which from 'which';
import { openRepository } from '../support/git.ts';
import { serveMirror } from '../support/mirror.ts';
import { serve } from '../support/serve.ts';
import { setUp } from '../support/setup.ts';
import { openMachine } from '../support/tools.ts';

const getScarb = (env, options) =>
  setUp(openMachine(), env, { flags: { 'size-only': true }, ...options });
const basic = (login) => `Basic ${Buffer.from(login).toString('base64')}`;
const withLogin = (url, login) => url.replace('//', `//${login}@`);
const refusing =
  (status, wait) =>
  ({ response }) =>
    response.writeHead(status, { 'retry-after': wait }).end();

describe('retries', () => {
  test.each([
    ['a 429', refusing(429, '0'), 'HTTP 429: trying again in 0 s'],
    ['a 503 with a date', refusing(503, new Date(0).toUTCString()), 'again in 0 s'],
    ['a 502 that names no time', refusing(502, 'soon'), 'again in 0.2 s'],
    ['a connection dropped at once', ({ response }) => response.destroy(), 'trying again'],
  ])('get past %s', async (_, fault, message) => {
    const { url } = await serveMirror({ before: (call) => call.count === 1 && fault(call) });
    const { exitCode, stderr } = await getScarb({ SCARB_TUNE_MIRROR: url });
    expect(stderr).toContain(message);
    expect(exitCode).toBe(0);
  });

  test('resume a download that broke off half way', async () => {
    const ranges = [];
    const { url } = await serveMirror({
      before({ request, response, archive, count }) {
        const { length } = archive;
        ranges.push(request.headers.range);
        if (count === 1) {
          response.writeHead(200, { 'content-length': length });
          return [response.write(archive.subarray(0, 50), () => response.destroy())];
        }
        const range = { 'content-range': `bytes 50-${length - 1}/${length}` };
        return count === 2 && response.writeHead(206, range).end(archive.subarray(50));
      },
    });
    const { exitCode, stderr } = await getScarb({ SCARB_TUNE_MIRROR: url });
    expect(stderr).toContain('trying again');
    expect([exitCode, ranges[1]]).toEqual([0, expect.stringMatching(/^bytes=50-/)]);
  });

  test.each([
    ['after five attempts', refusing(500, '0'), 5, /HTTP 500\./],
    ['at once on a 404', refusing(404, '0'), 1, /HTTP 404[^]*pinned version is a release/],
    ['when asked to wait an hour', refusing(429, '3600'), 1, /asks to wait 3600 s/],
  ])('end %s', async (_, before, attempts, message) => {
    const { url, requests } = await serveMirror({ before });
    const { exitCode, stderr } = await getScarb({ SCARB_TUNE_MIRROR: url });
    expect(stderr).toMatch(message);
    expect([exitCode, requests.length]).toEqual([2, attempts]);
  });

  test('wait as long as asked, and Ctrl-C ends the wait', async () => {
    const stop = new AbortController();
    const { url, requests } = await serveMirror({
      before(call) {
        setTimeout(() => stop.abort('SIGINT'), 500);
        return refusing(429, '60')(call);
      },
    });
    const { exitCode } = await getScarb({ SCARB_TUNE_MIRROR: url }, { stop });
    expect([exitCode, requests.length]).toEqual([130, 1]);
  });
});

describe("a mirror's password", () => {
  test('is sent to the mirror, and not to where it redirects', async () => {
    const logins = { mirror: [], storage: [] };
    const storage = await serveMirror({
      before: ({ request }) => void logins.storage.push(request.headers.authorization),
    });
    const mirror = await serve((request, response) => {
      logins.mirror.push(request.headers.authorization);
      response.writeHead(302, { location: storage.url + request.url }).end();
    });
    const { exitCode } = await getScarb({
      SCARB_TUNE_MIRROR: `${withLogin(mirror, 'ci:hunter2%2F%')}/github/`,
    });
    expect(exitCode).toBe(0);
    expect(storage.requests[0]).toMatch(/^\/github\/software-mansion\//);
    expect(logins).toEqual({
      mirror: Array(2).fill(basic('ci:hunter2/%')),
      storage: [undefined, undefined],
    });
  });

  test.each([
    ['ci:hunter2', /HTTP 401[^]*password in SCARB_TUNE_MIRROR/],
    ['hunter2', /HTTP 401/],
    ['ci:hunter2#x', /SCARB_TUNE_MIRROR is not a URL/],
    ['127.0.0.1:1/hunter2', /SCARB_TUNE_MIRROR is not a URL/],
  ])('is not printed from %s', async (login, message) => {
    const { url } = await serveMirror({ before: refusing(401, '0') });
    const { stdout, stderr } = await getScarb({ SCARB_TUNE_MIRROR: withLogin(url, login) });
    expect(stderr).toMatch(message);
    expect(stdout + stderr).not.toContain('hunter2');
  });
});

describe('proxies', () => {
  test('HTTP_PROXY carries a plain download, unless NO_PROXY names the host', async () => {
    const [mirror, proxy] = [await serveMirror(), await serveMirror()];
    const env = { SCARB_TUNE_MIRROR: mirror.url, http_proxy: proxy.url.replace('http://', '') };
    const counts = () => [mirror.requests.length, proxy.requests.length];
    expect([(await getScarb(env)).exitCode, counts()]).toEqual([0, [0, 2]]);
    const direct = await getScarb({ ...env, NO_PROXY: '.example.com, 127.0.0.1' });
    expect([direct.exitCode, counts()]).toEqual([0, [2, 2]]);
  });

  test('HTTPS_PROXY is asked for a tunnel, with its own password, which is not printed', async () => {
    const mirror = (await serveMirror()).url.replace('http:', 'https:');
    const tunnels = [];
    const proxy = await serve(undefined, ({ url, headers }, socket) => {
      tunnels.push([url, headers['proxy-authorization']]);
      socket.end(['', 'HTTP/1.1 407 Who is it\r\n\r\n'][tunnels.length - 1]);
    });
    const { stderr } = await getScarb({
      SCARB_TUNE_MIRROR: mirror,
      HTTPS_PROXY: withLogin(proxy, 'me:hunter2%'),
    });
    expect(tunnels).toEqual(Array(2).fill([new URL(mirror).host, basic('me:hunter2%')]));
    expect(stderr).toMatch(/trying again[^]*HTTP 407 from the proxy[^]*password in HTTPS_PROXY/);
    expect(stderr).not.toContain('hunter2');
  });
});

test('setup --since also gets the Scarb that the base pins', async () => {
  const machine = openMachine();
  const { commit } = openRepository(machine.project);
  machine.pin('scarb 2.18.0\n');
  commit('first');
  machine.pin('scarb 2.19.3\n');
  const { url, requests } = await serveMirror();
  const env = { SCARB_TUNE_MIRROR: url, PATH: dirname(which.sync('git')) };
  const { exitCode } = await setUp(machine, env, {
    flags: { 'size-only': true, 'since=main': true },
  });
  expect([exitCode, requests.join().match(/(?<=scarb-v)[\d.]+\d/g)]).toEqual([
    0,
    ['2.19.3', '2.18.0'],
  ]);
});
