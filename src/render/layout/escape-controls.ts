const escaped = (character: string): string =>
  character === '\n' ? '\\n' : `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;

/** One line of text that can neither steer a terminal nor pass for a CI runner's command. */
export const escapeControls = (line: string): string =>
  line
    .replace(/(?!\t)[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu, escaped)
    .replace(/^(\s*)::/, '$1\\::')
    .replaceAll('##[', '##\\[');
