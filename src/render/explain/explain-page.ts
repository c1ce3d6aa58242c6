import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import type { Explained } from '../../core/explain/explained.ts';
import { text } from '../layout/document.ts';
import { largeShares } from './explain-class.ts';
import type { PageData } from '../page/data.ts';
import { fitPlanBlocks } from './plan.ts';

/** The build bundles `page/main.ts` and `page/style.css` into these files. */
const bundled = (name: string): string =>
  readFileSync(createRequire(import.meta.url).resolve(`#page/${name}`), 'utf8');

/** One HTML file that needs no network. The user's text reaches it only as JSON, and is never parsed as HTML. */
export function explainPage(
  explained: Explained,
  chains: readonly ReadonlyMap<string, readonly string[]>[],
): string {
  const { project, profile, strategy, contracts } = explained;
  const data: PageData = {
    project,
    setting: `${profile} profile, inlining-strategy ${strategy}`,
    classes: contracts.map((explanation, index) => ({
      ...explanation,
      chains: Object.fromEntries(chains[index] ?? []),
      planBlocks: fitPlanBlocks(explanation.path, explanation),
      shareBlocks: largeShares(explanation).map((line) => text(line)),
    })),
  };
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'">
<title>scarb-tune</title>
<style>${bundled('main.css')}</style>
</head>
<body>
<noscript>This page needs JavaScript. explain.md, beside it, has the same figures.</noscript>
<script type="application/json" id="data">${JSON.stringify(data).replaceAll('<', '\\u003c')}</script>
<script>${bundled('main.global.js')}</script>
</body>
</html>
`;
}
