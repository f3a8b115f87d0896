const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const { join } = require('node:path');
const { pathToFileURL } = require('node:url');
const { chromium } = require('playwright-core');
const { scratch, spawnCli } = require('../support/cli');
const { madeUpResult } = require('../support/results');

const hostile = '</script><img src="http://localhost:1/x" onerror="document.title=1"><b>bold</b> &amp;';

describe('the review page in Chromium', () => {
  let browser, url, page, problems;

  before(async () => {
    const folder = scratch({
      'mine.trace': `A fork B # ${hostile}\nB _exit 0\n`,
      'toy.json': madeUpResult(),
    });
    const args = ['report', 'mine.trace', '--results', 'toy.json', '--depth', 'quick', '--out', 'page.html'];
    const { status, err } = await spawnCli(args, { cwd: folder });
    assert.equal(status, 0, err);
    url = pathToFileURL(join(folder, 'page.html')).href;
    browser = await chromium.launch({
      executablePath: execFileSync('sh', ['-c', 'command -v chromium'], { encoding: 'utf8' }).trim(),
      args: ['--disable-background-networking'],
    });
  });
  after(() => browser?.close());

  async function open(anchor = '', options = {}) {
    problems = [];
    page = await (await browser.newContext(options)).newPage();
    page.setDefaultTimeout(120_000);
    page.on('console', (message) => problems.push(message.text()));
    page.on('pageerror', (error) => problems.push(error.message));
    page.on('request', (request) => request.url().split('#')[0] === url || problems.push(request.url()));
    await page.goto(url + anchor);
  }
  afterEach(async () => {
    await page.context().close();
    assert.deepEqual(problems, [], 'no console message, error or request');
  });

  const text = (selector) => page.locator(selector).textContent();
  const trace = () => page.inputValue('#explorer-trace');

  it('shows HTML in a comment as text', async () => {
    await open();
    assert.equal(await text('#player-steps .comment'), `# ${hostile}`);
    await page.keyboard.press('ArrowRight');
    await page.click('#player-explore');
    assert.ok((await trace()).includes(hostile));
    assert.equal(await page.locator('img, .comment b').count(), 0);
    assert.match(await page.title(), /Process termination/);
  });

  it('steps by keyboard, and judges a witness under both readings', async () => {
    await open('#point-zombie-link');
    await page.click('a[href="#play/zombie-link=literal"]');
    await page.waitForFunction("document.activeElement.id === 'player'");
    await page.keyboard.press('ArrowRight');
    assert.match(await text('#player-steps [aria-current]'), /A fork B/);
    await page.keyboard.press('ArrowLeft');
    assert.equal(await page.locator('#player [data-process]').count(), 1);
    await page.keyboard.press('End');
    assert.match(await text('#player [data-process=C]'), /stopped/);
    assert.match(await text('#player [data-process=B]'), /zombie/);
    assert.match(await text('#player-verdict'), /allowed/);
    await page.click('#player-views [aria-pressed=false]');
    assert.match(await text('#player-verdict'), /forbidden at line 6 by orphaned-group-signalled/);
    assert.equal(await page.locator('#player [data-process=C]').count(), 0);
  });

  it('opens a trace by its address', async () => {
    await open('#play/order/descriptors/record-locks');
    assert.match(await text('#player-steps'), /E read X → eof/);
    assert.match(await page.locator('#player-menu option:checked').textContent(), /descriptors is seen done/);
  });

  it('explores, undoes and copies', async () => {
    await open('#explorer', { permissions: ['clipboard-read', 'clipboard-write'] });
    await page.selectOption('#explorer-mode', 'stepwise');
    const lines = ['A fork B -> ok', 'B _exit 0', '* teardown B status'];
    for (const line of lines) await page.click(`[data-line="${line}"]`);
    assert.match(await text('#explorer [data-process=B]'), /zombie/);
    await page.click('#explorer-undo');
    assert.match(await text('#explorer [data-process=B]'), /terminating/);
    await page.click('#explorer-copy');
    await page.getByText('Copied.').waitFor();
    assert.equal(
      await page.evaluate('navigator.clipboard.readText()'),
      `stepwise\n${lines[0]}\n${lines[1]}\n`,
    );
    await page.selectOption('#explorer-mode', 'settled');
    assert.match(await text('#explorer [data-process=B]'), /zombie/);
  });

  it('judges a pasted trace under the chosen profile and reading', async () => {
    await open('#explorer');
    const verdictOn = async (pasted) => {
      await page.fill('#explorer-trace', pasted);
      await page.click('#explorer-judge');
      return text('#explorer-verdict');
    };
    assert.match(await verdictOn('A frok B'), /no verdict.*fork/);
    assert.match(
      await verdictOn('A fork B\nB _exit 256\nA waitid B WEXITED -> B exited 0'),
      /status-full-value/,
    );
    await page.selectOption('#explorer-profile', 'linux');
    assert.match(await text('#explorer-verdict'), /✓ allowed/);
    assert.match(await verdictOn('A fork B\nB fork C\nB _exit 0\nC getppid -> B'), /✗ forbidden/);
    await page.selectOption('#explorer-reading', 'parent-id=at-reap');
    assert.match(await text('#explorer-verdict'), /✓ allowed/);
    await page.click('[data-point=parent-id]');
    assert.match(await text('#explorer-verdict'), /✗ forbidden/);
  });

  it('fits a narrow screen', async () => {
    await open('#play/zombie-link=unlinks', { viewport: { width: 360, height: 740 } });
    await page.click('#player-End');
    await page.evaluate("document.querySelectorAll('details').forEach((fold) => (fold.open = true))");
    assert.equal(await page.evaluate('document.documentElement.scrollWidth'), 360);
    const cutOff = `[...document.querySelectorAll('body *')].filter((each) =>
      getComputedStyle(each).overflowX === 'auto' && each.scrollWidth > each.clientWidth + 1).length`;
    assert.equal(await page.evaluate(cutOff), 0);
  });

  it('judges typing as a settled trace, and takes a verdict away as soon as its text changes', async () => {
    await open('#explorer');
    await page.locator('#explorer-trace').pressSequentially('A fork B\nB _exit 3\nA wait -> B exited 3');
    await page.waitForURL(/exited\+3/);
    assert.match(await text('#explorer-verdict'), /✓ allowed/);
    const afterKey = `const box = document.getElementById('explorer-trace');
      box.value += '4';
      box.dispatchEvent(new Event('input'));
      document.getElementById('explorer-verdict').textContent`;
    assert.equal(await page.evaluate(afterKey), '');
    assert.equal(await text('#explorer-lines .marked'), 'A wait -> B exited 34');
  });

  it('keeps the trace, the readings and the step in its address', async () => {
    await open('#explorer');
    await page.fill('#explorer-trace', 'A fork B\nB fork C\nB _exit 0\nC getppid -> B');
    await page.selectOption('#explorer-reading', 'parent-id=at-reap');
    await page.reload();
    assert.match(await text('#explorer-verdict'), /✓ allowed/);
    await page.click('#explorer-play');
    await page.click('#player-ArrowRight');
    await page.reload();
    assert.match(await text('#player-steps [aria-current]'), /A fork B/);
    assert.match(await text('#player-verdict'), /✓ allowed/);
    await page.selectOption('#player-menu', 'zombie-link=literal');
    await page.click('#player-views [aria-pressed=false]');
    const position = await text('#player-position');
    await page.reload();
    assert.match(await text('#player-verdict'), /forbidden/);
    assert.equal(await text('#player-position'), position);
  });

  it('leads with the ambiguities on a short page, and filters all the points', async () => {
    await open();
    const shown = () => page.locator('.point:visible').evaluateAll((points) => points.map(({ id }) => id));
    assert.ok((await page.evaluate('document.documentElement.scrollHeight')) < 6000);
    assert.ok(
      (await shown()).includes('point-zombie-link') && !(await shown()).includes('point-semadj-range'),
    );
    await page.fill('#points-filter', 'SEMADJ clamp');
    assert.deepEqual(await shown(), ['point-semadj-range']);
    await page.selectOption('#points-edition', '2024');
    assert.match(
      await page.locator('#point-semadj-range a[data-section]').first().getAttribute('href'),
      /9799919799/,
    );
    await page.evaluate("location.hash = 'point-parent-id'");
    await page.locator('#point-parent-id .readings').waitFor();
  });

  for (const [colorScheme, isDark] of [
    ['light', false],
    ['dark', true],
  ]) {
    it(`follows the ${colorScheme} scheme`, async () => {
      await open('', { colorScheme });
      const red = async (property) =>
        Number(/\d+/.exec(await page.evaluate(`getComputedStyle(document.body).${property}`)));
      assert.deepEqual([(await red('backgroundColor')) < 50, (await red('color')) > 200], [isDark, isDark]);
    });
  }
});
