import { EnvHttpProxyAgent, errors, fetch, type Response } from 'undici';
import { codeOf, messageOf, usageError } from '../../core/errors.ts';
import type { Env } from '../../core/options.ts';
import { mirrorOf, proxiesOf } from './address.ts';
import { withRetries } from './retry.ts';

const SILENCE_MS = 30_000;

/** GitHub or the mirror, through any proxy. */
export interface Server {
  /** `read` gets the response, unless its status says to try again. */
  readonly request: <T>(
    method: 'GET' | 'HEAD',
    path: string,
    read: (response: Response) => T | Promise<T>,
  ) => Promise<T>;
  readonly close: () => Promise<void>;
}

export class HttpError extends Error {
  constructor(
    readonly status: number,
    from = '',
  ) {
    super(`HTTP ${status}${from}`);
  }
}

/** fetch wraps what happened in errors that say only "fetch failed" or "terminated". */
function causeOf(error: unknown): unknown {
  const proxy = /^Proxy response \((\d+)\)/.exec(messageOf(error))?.[1];
  if (proxy) return new HttpError(Number(proxy), ' from the proxy');
  if (error instanceof errors.RequestRetryError && error.statusCode >= 400)
    return new HttpError(error.statusCode);
  if (error instanceof AggregateError) return causeOf(error.errors[0]);
  return error instanceof Error && error.cause && !codeOf(error) ? causeOf(error.cause) : error;
}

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
  const agent = new EnvHttpProxyAgent({
    ...proxiesOf(env),
    // Many proxies tunnel to port 443 alone, so plain HTTP is forwarded.
    proxyTunnel: false,
    headersTimeout: SILENCE_MS,
    bodyTimeout: SILENCE_MS,
  });
  const dispatcher = withRetries(agent, signal, say);
  return {
    async request(method, path, read) {
      try {
        // In a redirect to another host, fetch leaves the password behind.
        return await read(await fetch(base + path, { method, headers, dispatcher, signal }));
      } catch (thrown) {
        signal.throwIfAborted();
        const error = causeOf(thrown);
        if (codeOf(error) === 'ENOSPC') throw error;
        throw usageError(
          `Cannot download ${base}${path}: ${messageOf(error)}.`,
          fixFor(error, env),
        );
      }
    },
    close: () => dispatcher.destroy(),
  };
}
