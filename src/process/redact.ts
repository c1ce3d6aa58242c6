/** A scheme, any user and password, the host with its port, and the rest. A `file:` URL has no host. */
// eslint-disable-next-line no-control-regex
const URL_PARTS = /(?<=\w):\/\/(?:[^\s/?#"\x1b]*@)?([^\s/?#"'`)\x1b]+)([^\s"\x1b]*)/g;

/** What closes the sentence or the brackets that a URL stands in. */
const CLOSING = /[)\]>'`.,:;]{0,4}$/;

/** Cuts each URL down to its scheme and host. The rest often holds the key of a node or a registry. */
export const redactUrls = (text: string): string =>
  text.replace(
    URL_PARTS,
    (_, host: string, rest: string) => `://${host}${CLOSING.exec(rest)?.[0] ?? ''}`,
  );
