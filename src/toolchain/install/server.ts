import { EnvHttpProxyAgent, fetch, type Response } from 'undici';
import { codeOf, messageOf, usageError } from '../../core/errors.ts';
import type { Env } from '../../core/options.ts';
import { mirrorOf, proxiesOf } from './address.ts';
import { HttpError, retrying } from './retry.ts';

const SILENCE_MS = 30_000;

/** GitHub or the mirror, through any proxy. */
export interface Server {
  /** `read` gets the response whatever its status, and is called again in each retry. */
  readonly request: <T>(
    method: 'GET' | 'HEAD',
    path: string,
    read: (response: Response) => T | Promise<T>,
  ) => Promise<T>;
  readonly close: () => Promise<void>;
}

export const httpError = ({ status, headers }: Response): HttpError =>
  new HttpError(status, headers.get('retry-after'));

function fixFor(error: unknown, env: Env): string {
  const status = error instanceof HttpError ? error.status : 0;
  if (status === 407) return 'Check the user and password in HTTPS_PROXY or HTTP_PROXY.';
  if (status === 404)
    return 'Check that the pinned version is a release, and that your mirror has it.';
  if ([401, 403].includes(status) && env.SCARB_TUNE_MIRROR) {
    return 'Check the user and password in SCARB_TUNE_MIRROR, and that any proxy lets it through.';
  }
  if (/CERT|SIGNATURE/.test(codeOf(error) ?? '')) {
    return "Point NODE_EXTRA_CA_CERTS at your proxy's or mirror's certificate.";
  }
  return 'Check the network and HTTPS_PROXY and try again, or point SCARB_TUNE_MIRROR at a mirror.';
}

export function openServer(env: Env, signal: AbortSignal, say: (text: string) => void): Server {
  // A mirror is one's own choice, and may well be reachable offline.
  if (env.SCARB_OFFLINE === 'true' && !env.SCARB_TUNE_MIRROR) {
    throw usageError(
      'setup has to download, and SCARB_OFFLINE is true.',
      'Unset it, or point SCARB_TUNE_MIRROR at a mirror.',
    );
  }
  const { base, headers } = mirrorOf(env);
  const dispatcher = new EnvHttpProxyAgent({
    ...proxiesOf(env),
    // Many proxies tunnel to port 443 alone, so plain HTTP is forwarded.
    proxyTunnel: false,
    headersTimeout: SILENCE_MS,
    bodyTimeout: SILENCE_MS,
  });
  return {
    request: (method, path, read) =>
      retrying(
        // In a redirect to another host, fetch leaves the password behind.
        async () => read(await fetch(base + path, { method, headers, dispatcher, signal })),
        signal,
        (cause, seconds) => say(`${cause}: trying again in ${seconds} s`),
      ).catch((error: unknown) => {
        signal.throwIfAborted();
        if (codeOf(error) === 'ENOSPC') throw error;
        throw usageError(
          `Cannot download ${base}${path}: ${messageOf(error)}.`,
          fixFor(error, env),
        );
      }),
    close: () => dispatcher.destroy(),
  };
}
