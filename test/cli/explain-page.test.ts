import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { beforeEach, describe, expect, onTestFinished, test } from 'vitest';
import which from 'which';
import { range } from '../../src/core/lists.ts';
import { explainPage } from '../../src/render/explain-page.ts';
import { openCase } from '../support/case.ts';

const BROWSER = ['chromium', 'chromium-browser', 'google-chrome']
  .map((name) => which.sync(name, { nothrow: true }))
  .find(Boolean);

async function savedPage() {
  const c = openCase('notary');
  await c.tune(`--release --explain --no-chart --max-contract-felts 3500 --out ${c.out}`);
  return join(c.out, 'explain.html');
}

async function open(path, width = 1300) {
  const browser = await chromium.launch({ executablePath: BROWSER });
  onTestFinished(() => browser.close());
  const page = await browser.newPage({ viewport: { width, height: 900 }, offline: true });
  page.setDefaultTimeout(30_000);
  const [requests, errors] = [[], []];
  page.on('request', (request) => requests.push(request.url()));
  page.on('pageerror', (error) => errors.push(error));
  await page.goto(pathToFileURL(path).href);
  await page.locator('.treemap button').first().waitFor();
  return { page, requests, errors };
}

describe('explain.html in a browser (REPLAY)', () => {
  beforeEach(({ skip }) => skip(!BROWSER, 'needs Chromium or Chrome on PATH'));

  test('loads nothing else, and shows the limit, the plan, and how a function is reached', async () => {
    const { page, requests, errors } = await open(await savedPage());
    expect(await page.locator('.limit').innerText()).toContain('over the limit of 3,500');
    await page.locator('.plan button').click();
    expect(await page.locator('aside').innerText()).toMatch(
      /notary::documents::fingerprint[^]*src\/documents.cairo:3[^]*Retained[^]*entry point (register|owner_of)/,
    );
    expect([requests.length, errors]).toEqual([1, []]);
  });

  test('zooms on a click, and zooms, searches and sorts with the keyboard', async () => {
    const { page } = await open(await savedPage());
    const place = () => page.locator('nav [aria-current=true]').innerText();
    await page.locator('.treemap .level-1[title^=notary]').click({ position: { x: 8, y: 8 } });
    expect(await place()).toBe('notary');
    await page.keyboard.press('Escape');
    expect(await place()).toBe('Whole class');
    await page.keyboard.press('Enter');
    expect(await place()).toBe('core');

    await page.keyboard.press('/');
    await page.keyboard.type('src/fees');
    const names = () => page.locator('tbody td:first-child').allInnerTexts();
    const bySize = await names();
    expect(bySize[0]).toBe('notary::fees::quote');
    expect(bySize.filter((name) => !name.startsWith('notary::fees'))).toEqual([]);
    await page.getByRole('button', { name: 'With core' }).press('Enter');
    expect(await names()).toEqual(bySize.toReversed());
  });

  test('lists a hundred functions at first, and all on request', async () => {
    const path = await savedPage();
    const explained = JSON.parse(readFileSync(path.replace(/html$/, 'json'), 'utf8'));
    const [notary] = explained.contracts;
    notary.functions = range(1, 150).map((n) => ({
      ...notary.functions[0],
      name: `notary::f${n}`,
    }));
    writeFileSync(path, explainPage(explained, []));
    const { page } = await open(path);
    expect(await page.locator('tbody tr').count()).toBe(100);
    await page.getByRole('button', { name: 'Show all 150' }).click();
    expect(await page.locator('tbody tr').count()).toBe(150);
  });

  test('needs no sideways scrolling on a phone', async () => {
    const { page } = await open(await savedPage(), 360);
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(360);
  });

  test('markup in a name or a path stays text', async () => {
    const path = await savedPage();
    const markup = '</script><!--<img src=x onerror=alert(1)>';
    const saved = readFileSync(path.replace(/html$/, 'json'), 'utf8');
    writeFileSync(path, explainPage(JSON.parse(saved.replace(/documents|Notary/g, markup)), []));
    const { page, errors } = await open(path);
    await page.locator('.plan button').click();
    expect(await page.locator('aside').innerText()).toContain(`src/${markup}.cairo:3`);
    expect([await page.locator('img').count(), errors]).toEqual([0, []]);
  });
});
