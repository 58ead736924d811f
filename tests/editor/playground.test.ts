import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { findProgram } from '../support/environment';
import { describeWith, midlc, ROOT, scratch } from '../support/tools';

const MARKUP = '<img src=x onerror=alert(1)>';
const library = (type) => `import "oaidl.idl";
[uuid(00000001-1111-2222-3333-444444444444), version(1.0), lcid(0x411), helpstring("${MARKUP} 水")] library Pumps {
  importlib("stdole2.tlb");
  typedef enum Mode { Off, On } Mode;
  [object, dual, uuid(00000002-1111-2222-3333-444444444444)] interface IPump : IDispatch { HRESULT Start([in] Mode how, [in] ${type} rate); }
}`;

let server;
let address;

beforeAll(async () => {
  server = spawn(process.execPath, [join(ROOT, 'bin/midlc.js'), 'playground']);
  [address] = /http:\S+/.exec(String(await once(server.stdout, 'data')));
});

afterAll(() => server.kill());

test('the server gives the page on loopback, and nothing else', async () => {
  const status = async (path, headers = {}) =>
    (
      await once(
        get(address, { path, headers }, (it) => it.resume()),
        'response',
      )
    )[0].statusCode;
  expect(address).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);
  expect([await status('/'), await status('/../cli.js'), await status('/', { host: 'example.com' })]).toEqual([
    200, 404, 403,
  ]);
  expect(midlc(['playground', '--port', 'x']).status).toBe(2);
});

describeWith(['chromium'], 'the page', () => {
  let browser;
  let page;
  let dir;
  const faults = [];
  const requests = [];
  const shows = (selector, text) => page.locator(selector, { hasText: text }).first().waitFor();
  const type = async (text) => {
    await page.locator('#editor .cm-content').click();
    await page.keyboard.press('Control+A');
    await page.keyboard.insertText(text);
  };
  const drop = (...names) =>
    page.evaluate(
      (files) => {
        const dataTransfer = new DataTransfer();
        for (const [name, bytes] of files) dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
        document.body.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true, cancelable: true }));
      },
      names.map((name) => [name, [...readFileSync(join(dir, name))]]),
    );
  // MIDLC_SCREENSHOTS names a folder for pictures of each pane.
  const picture = async (name) => {
    for (const [width, height] of [
      [390, 800],
      [1280, 720],
    ]) {
      await page.setViewportSize({ width, height });
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(width);
      if (process.env.MIDLC_SCREENSHOTS)
        await page.screenshot({ path: join(process.env.MIDLC_SCREENSHOTS, `${name}-${width}.png`) });
    }
  };

  beforeAll(async () => {
    dir = scratch({
      'old.idl': library('long'),
      'new.idl': library('double'),
      'k.idl': 'namespace K { runtimeclass Kettle { void Boil(); } }',
      'bad.tlb': 'MSFT',
    });
    expect(midlc(['old.idl', 'new.idl', 'k.idl'], dir).status).toBe(0);
    browser = await chromium.launch({ executablePath: findProgram('chromium') });
    page = await browser.newPage();
    page.setDefaultTimeout(60_000);
    page.on('pageerror', (error) => faults.push(error.message));
    page.on('dialog', (dialog) => faults.push(dialog.message()) && dialog.dismiss());
    page.on('request', (request) => requests.push(request.url()));
    await page.goto(address);
  });

  afterAll(async () => {
    await browser.close();
    expect(faults).toEqual([]);
    expect(requests.filter((url) => !url.startsWith(address) && !/^(?:blob|file):/.test(url))).toEqual([]);
  });

  test('compiles its example, and explains a name', async () => {
    await shows('#outputs', 'hello.tlb');
    await picture('compile');
    const result = await page.locator('#editor .cm-line', { hasText: 'Greet(' }).getByText('HRESULT').boundingBox();
    await page.mouse.move(result.x + result.width + 20, result.y + result.height / 2);
    await shows('.hover', 'slot 7');
    if (process.env.MIDLC_SCREENSHOTS)
      await page.screenshot({ path: join(process.env.MIDLC_SCREENSHOTS, 'playground.png') });
  });

  test('downloads what the command writes for the chosen target', async () => {
    await drop('old.idl');
    await page.selectOption('#target', 'win32');
    await page.getByRole('button', { name: 'old.tlb' }).click();
    await shows('#output', 'shown here as IDL');
    const [saved] = await Promise.all([page.waitForEvent('download'), page.click('#download')]);
    midlc(['/env', 'win32', '/out', 'win32', 'old.idl'], dir);
    expect(readFileSync(await saved.path())).toEqual(readFileSync(join(dir, 'win32/old.tlb')));
  });

  test('marks a mistake, mends it, completes and formats', async () => {
    await type('typedef long   Count;\ntypedef Cuont B;\n');
    await shows('#editor .cm-lintRange-error', 'Cuont');
    await page.getByRole('button', { name: "Change to 'Count'" }).click();
    await shows('#problems', 'No errors');
    await page.click('#format');
    await expect
      .poll(() => page.locator('#editor .cm-line').first().textContent(), { timeout: 60_000 })
      .toBe('typedef long Count;');
    await type('interface I { void F(');
    await page.keyboard.type('[siz');
    await shows('.cm-tooltip-autocomplete', 'size_is');
    await page.keyboard.press('Escape');
  });

  test('browses a library, whose text stays text', async () => {
    await drop('old.tlb');
    await shows('#types', 'IPump');
    await shows('#library-idl', `${MARKUP} 水`);
    expect(await page.locator('main img[src]').count()).toBe(0);
    await page.locator('#library-idl .link', { hasText: 'Mode' }).last().click();
    await expect
      .poll(() => page.evaluate(() => getSelection().anchorNode.parentElement.closest('.cm-line').textContent))
      .toMatch(/} Mode;/);
    await picture('browse');
    await page.fill('#search', 'sta');
    expect(await page.locator('#types li').allTextContents()).toEqual(['Startin IPump']);
    await drop('k.winmd');
    await shows('#types', 'Kettle');
    await drop('bad.tlb');
    await shows('#library-messages', 'error MIDL');
  });

  test('compares two', async () => {
    await drop('old.tlb', 'new.tlb');
    await shows('#verdict', 'May not ship');
    await shows('#findings', 'IPump.Start(rate)');
    await picture('compare');
  });

  test('works from disk', async () => {
    await page.goto(pathToFileURL(join(ROOT, 'dist/playground/index.html')).href);
    await shows('#outputs', 'hello.h');
  });
});
