import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { afterAll, beforeEach, describe, expect, onTestFinished, test } from 'vitest';
import which from 'which';
import { range } from '../../src/core/lists.ts';
import { explainPage } from '../../src/render/explain/explain-page.ts';
import { openCase } from '../support/case.ts';

const BROWSER = ['chromium', 'chromium-browser', 'google-chrome']
  .map((name) => which.sync(name, { nothrow: true }))
  .find(Boolean);

async function savedPage() {
  const c = openCase('notary');
  await c.tune(`--release --explain --no-chart --max-contract-felts 3500 --out ${c.out}`);
  return join(c.out, 'explain.html');
}

/** The same page, with other classes that are made from its one class. */
async function pageWith(classesFrom) {
  const path = await savedPage();
  const explained = JSON.parse(readFileSync(path.replace(/html$/, 'json'), 'utf8'));
  const contracts = classesFrom(explained.contracts[0]);
  writeFileSync(path, explainPage({ ...explained, contracts }, []));
  return path;
}

const PHONE = { viewport: { width: 360, height: 740 }, isMobile: true, hasTouch: true };
const WIDE = { viewport: { width: 1300, height: 900 } };

let browser;
afterAll(() => browser?.close());

async function open(path, screen = WIDE, hash = '') {
  browser ??= await chromium.launch({ executablePath: BROWSER });
  const page = await browser.newPage({ ...screen, offline: true });
  onTestFinished(() => page.close());
  page.setDefaultTimeout(30_000);
  const [requests, errors] = [[], []];
  page.on('request', (request) => requests.push(request.url()));
  page.on('pageerror', (error) => errors.push(error));
  await page.goto(pathToFileURL(path).href + hash);
  await page.locator('.treemap button').first().waitFor();
  return { page, requests, errors };
}

/** What a reader sees of the four things that the address holds. */
const seen = async (page) => ({
  chooser: await page.locator('select').inputValue(),
  contract: await page.locator('h1').innerText(),
  zoom: await page.locator('nav [aria-current=true]').innerText(),
  search: await page.locator('#search').inputValue(),
  selected: await page.locator('aside h2').allInnerTexts(),
});

const column = (page, number) => page.locator(`#functions td:nth-child(${number})`).allInnerTexts();
const focused = (page) => page.evaluate('document.activeElement.dataset.key');

describe('explain.html in a browser (REPLAY)', () => {
  beforeEach(({ skip }) => skip(!BROWSER, 'needs Chromium or Chrome on PATH'));

  test('loads nothing else, and shows the limit, the plan, and how a function is reached', async () => {
    const { page, requests, errors } = await open(await savedPage());
    expect(await page.locator('.limit').innerText()).toContain('over the limit of 3,500');
    await page.locator('.plan button', { hasText: 'fingerprint' }).first().click();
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
    await page.keyboard.press('Shift+Tab');
    await page.keyboard.press('Enter');
    expect(await place()).toBe('core');

    await page.keyboard.press('/');
    await page.keyboard.type('src/fees');
    const names = () => column(page, 1);
    const bySize = await names();
    expect(bySize[0]).toBe('notary::fees::quote');
    expect(bySize.filter((name) => !name.startsWith('notary::fees'))).toEqual([]);
    await page.getByRole('button', { name: /^CASM/ }).press('Enter');
    expect(await names()).toEqual(bySize.toReversed());
  });

  test('lists a hundred functions at first, and all on request', async () => {
    const path = await pageWith((notary) => {
      const functions = range(1, 150).map((n) => ({ ...notary.functions[0], name: `a::f${n}` }));
      return [{ ...notary, functions }];
    });
    const { page } = await open(path);
    expect(await page.locator('#functions tbody tr').count()).toBe(100);
    await page.getByRole('button', { name: 'Show all 150' }).click();
    expect(await page.locator('#functions tbody tr').count()).toBe(150);
  });

  test('needs no sideways scrolling on a phone', async () => {
    const { page } = await open(await savedPage(), PHONE);
    for (const section of await page.locator('summary').all()) await section.tap();
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(360);
  });

  test('the address holds the contract, zoom, search and function, for Back, reload and links', async () => {
    const other = 'notary::Other';
    const path = await pageWith((notary) => [notary, { ...notary, path: other }]);
    const { page, errors } = await open(path);
    const steps = [await seen(page)];
    for (const step of [
      () => page.locator('select').selectOption(other),
      () => page.locator('.treemap .level-1[title^=notary]').press('Enter'),
      () => page.locator('#search').pressSequentially('src/'),
      () => page.keyboard.press('Enter'),
    ]) {
      await step();
      steps.push(await seen(page));
    }
    const last = steps.pop();
    expect(last).toEqual({
      chooser: other,
      contract: other,
      zoom: 'notary',
      search: 'src/',
      selected: [expect.stringContaining('::')],
    });

    const linked = await open(path, WIDE, new URL(page.url()).hash);
    expect(await seen(linked.page)).toEqual(last);
    await page.reload();
    await expect.poll(() => seen(page)).toEqual(last);
    await page.goto('about:blank');
    for (const before of [last, ...steps.toReversed()]) {
      await page.goBack();
      await expect.poll(() => seen(page)).toEqual(before);
    }
    expect(errors).toEqual([]);
  });

  test('a link to code that is gone opens the fullest class', async () => {
    const hash = '#contract=a::Gone&function=a::gone&zoom=a&zoom=%';
    const { page, errors } = await open(await savedPage(), WIDE, hash);
    expect(await page.locator('h1').innerText()).toContain('Notary');
    expect(await page.locator('nav').innerText()).toBe('Whole class');
    expect(errors).toEqual([]);
  });

  test('search results stand below the box, and Enter picks the marked one', async () => {
    const { page } = await open(await savedPage(), PHONE);
    await page.locator('#search').pressSequentially('quote');
    const first = page.locator('#results li').first();
    const [box, result] = [await page.locator('#search').boundingBox(), await first.boundingBox()];
    expect(Math.abs(result.y - box.y - box.height)).toBeLessThan(10);
    await page.keyboard.press('Enter');
    expect(await page.locator('aside h2').innerText()).toMatch(/^notary::.*::quote$/);
    expect(await first.isVisible()).toBe(false);

    await page.locator('#search').fill('src/fees');
    const second = await page.locator('#results code').nth(1).getAttribute('title');
    await page.keyboard.press('ArrowDown');
    await page.keyboard.press('Enter');
    expect(await page.locator('aside h2').innerText()).toBe(second);

    await page.locator('#search').fill('no such function');
    expect(await page.getByRole('status').innerText()).toMatch(/^0 of \d+ functions/);
  });

  test('search finds each name and place as the page shows it', async () => {
    const { page } = await open(await savedPage());
    await page.locator('#search').fill('wrapper');
    const short = await page.locator('#results code').first().innerText();
    await page.locator('#search').fill('');
    const places = (await column(page, 2)).filter(Boolean);
    for (const text of [short, places[0], places.find((place) => place.startsWith('core/'))]) {
      await page.locator('#search').fill(text);
      expect(await page.getByRole('status').innerText(), text).toMatch(/^[1-9]/);
    }
  });

  test('at 1,000 pixels the table has the whole width, and room for its names', async () => {
    const { page } = await open(await savedPage(), { viewport: { width: 1000, height: 800 } });
    await page.locator('#functions td button').first().click();
    const widthOf = async (selector) => (await page.locator(selector).first().boundingBox()).width;
    expect(await widthOf('#functions')).toBeGreaterThan(950);
    expect(await widthOf('#functions td')).toBeGreaterThan(250);
    expect(await page.locator('aside h2').isVisible()).toBe(true);
  });

  test('has a legend, the entry points, the packages and the terms', async () => {
    const { page } = await open(await savedPage());
    expect(await page.locator('.legend').innerText()).toMatch(/CASM felts[^]*notary[^]*the plan/);
    for (const section of await page.locator('summary').all()) await section.click();
    expect(await page.locator('#entry-points').innerText()).toMatch(/register\s+[\d,]+\s+[\d,]+/);
    expect(await page.locator('#terms').innerText()).toMatch(/Retained\s+The felts that would/);
    const [name, felts] = await page.locator('#packages tbody tr:first-child td').allInnerTexts();
    expect(await page.locator('.treemap .level-1').first().getAttribute('title')).toBe(
      `${name}: ${felts} CASM felts`,
    );
  });

  test('where a function has fewer felts than its own, the page says that callers have them', async () => {
    const { page } = await open(await savedPage());
    await page.getByRole('button', { name: 'Own CASM' }).click();
    const [own, felts] = [await column(page, 4), await column(page, 5)];
    const number = (cell) => Number(cell.replace(/\D/g, ''));
    const fewer = felts.filter((cell, row) => number(cell) < number(own[row]));
    expect(fewer.length).toBeGreaterThan(5);
    expect(fewer.filter((cell) => !cell.includes('in callers'))).toEqual([]);
    await page
      .locator('#functions tr', { hasText: 'in callers' })
      .locator('button')
      .first()
      .click();
    expect(await page.locator('aside').innerText()).toContain('in callers');
  });

  test('where Sierra is the nearest limit, the treemap and the table count Sierra felts', async () => {
    let own;
    const path = await pageWith((notary) => {
      own = notary.packages.find(({ name }) => name === 'notary');
      return [{ ...notary, unit: 'sierra' }];
    });
    const { page } = await open(path);
    expect(await page.locator('.treemap .level-1[title^=notary]').getAttribute('title')).toBe(
      `notary: ${own.sierraFelts.toLocaleString('en')} Sierra felts`,
    );
    expect(await page.locator('[aria-sort]').innerText()).toBe('Sierra');
  });

  test('sorts line numbers as numbers', async () => {
    const { page } = await open(await savedPage(), WIDE, '#search=core+src/byte_array.cairo');
    await page.getByRole('button', { name: 'Where' }).click();
    const lines = (await column(page, 2)).map((place) => Number(place.split(':')[1]));
    expect(lines).toEqual(lines.toSorted((a, b) => a - b));
    expect(lines).not.toEqual(lines.toSorted());
  });

  test("on a phone, a function's details open over the page, which keeps its place and focus", async () => {
    const { page } = await open(await savedPage(), PHONE);
    const row = page.locator('#functions tbody button').nth(40);
    await row.evaluate((button) => button.scrollIntoView({ block: 'center' }));
    const place = await row.boundingBox();
    await row.tap();
    expect(await page.locator('aside h2').innerText()).toBe(await row.innerText());
    expect((await page.locator('aside h2').boundingBox()).y).toBeLessThan(PHONE.viewport.height);
    expect(await row.boundingBox()).toEqual(place);
    await page.getByRole('button', { name: 'Close' }).tap();
    expect(await page.locator('aside').isVisible()).toBe(false);
    expect([await row.boundingBox(), await focused(page)]).toEqual([place, await row.innerText()]);
  });

  test('the treemap keeps the focus when the phone is turned', async () => {
    const { page } = await open(await savedPage(), PHONE);
    const box = page.locator('.treemap .level-1[title^=notary]');
    await box.focus();
    const before = await box.getAttribute('style');
    await page.setViewportSize({ width: 740, height: 360 });
    await expect.poll(() => box.getAttribute('style')).not.toBe(before);
    expect(await focused(page)).toBe('notary');
  });

  test('markup in a name or a path stays text', async () => {
    const path = await savedPage();
    const markup = '</script><!--<img src=x onerror=alert(1)>';
    const saved = readFileSync(path.replace(/html$/, 'json'), 'utf8');
    writeFileSync(path, explainPage(JSON.parse(saved.replace(/documents|Notary/g, markup)), []));
    const { page, errors } = await open(path);
    await page.locator('.plan button', { hasText: 'fingerprint' }).first().click();
    expect(await page.locator('aside').innerText()).toContain(`src/${markup}.cairo:3`);
    expect([await page.locator('img').count(), errors]).toEqual([0, []]);
  });
});
