import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { MARKUP } from '../../figures/svg.js'
import { openPage } from '../../support/browser.js'
import { run } from '../../support/run.js'
import { startService } from '../../support/service.js'

const KEY = 'a-key-for-this-test'
const TREATED = '<img src=x onerror=alert(2)>.bam'

const experiment = await run('simulate', {
  kind: 'probing',
  seed: 1,
  length: 120,
  readLength: 120,
  reads: 3000,
})
const made = (name) => readFileSync(experiment.path(name))
const FILES = {
  'reference.fa': made('reference.fa'),
  [TREATED]: made('treated.bam'),
  'sample_DMSO.bam': made('untreated.bam'),
  'known.db': made('structures.db'),
}

async function drop(page, files) {
  const encoded = Object.entries(files).map(([name, bytes]) => [name, bytes.toString('base64')])
  const dataTransfer = await page.evaluateHandle((entries) => {
    const transfer = new DataTransfer()
    for (const [name, text] of entries)
      transfer.items.add(new File([Uint8Array.from(atob(text), (one) => one.charCodeAt(0))], name))
    return transfer
  }, encoded)
  await page.dispatchEvent('#drop', 'drop', { dataTransfer })
}

async function enterKey(page, key) {
  await page.getByLabel('API key').fill(key)
  await page.getByRole('button', { name: 'Continue' }).click()
}

const [open, guarded] = await Promise.all([
  startService(),
  startService({ PROBEMILL_API_KEYS: `lab:${KEY}` }),
])

test.each([
  ['without keys', open, undefined],
  ['with keys', guarded, KEY],
])('from dropped files to the open report, %s', async (_, service, key) => {
  const { page, problems } = await openPage(service.url)
  await page.goto(service.url)
  expect(await page.getByLabel('API key').isVisible()).toBe(key !== undefined)
  if (key) await enterKey(page, key)

  await drop(page, FILES)
  expect(await page.getByLabel(`Role of ${TREATED}`).inputValue()).toBe('treated')
  expect(await page.getByLabel('Role of sample_DMSO.bam').inputValue()).toBe('untreated')
  expect(await page.getByLabel('Preset').inputValue()).toBe('auto')
  await page.getByLabel('Preset').selectOption('shape-map')
  const shownSpread = async () =>
    JSON.parse(await page.locator('#defaults').textContent()).counting.deletionSpread
  expect(await shownSpread()).toBe('uniform')
  await page.getByLabel('Preset').selectOption('dms-map')
  expect(await shownSpread()).toBe('informed')
  await page.getByLabel('Label').fill(MARKUP)
  await page.getByRole('button', { name: 'Run' }).click()
  await page.locator('#current progress').waitFor()

  const link = page.getByRole('link', { name: 'Open report' })
  await link.waitFor({ timeout: 90_000 })
  const [report] = await Promise.all([page.context().waitForEvent('page'), link.click()])
  // The controls are made by the report's script, so the policy has let it run.
  await report.getByLabel('Find a position').waitFor()
  expect(await report.locator('.job-label').textContent()).toBe(MARKUP)
  expect(await report.locator('#verdict').textContent()).toContain(TREATED)
  expect(await report.locator('#verdict').textContent()).toMatch(/AUC, rna0\.\d{3}/)
  expect(await report.locator('.methods').textContent()).toContain('other than A and C')
  expect(await report.evaluate(() => origin)).toBe('null')

  const [download] = await Promise.all([
    page.waitForEvent('download'),
    page.getByRole('link', { name: 'Download results' }).click(),
  ])
  expect(readFileSync(await download.path()).toString('latin1', 0, 2)).toBe('PK')

  await page.reload()
  expect(await page.locator('#jobs .name').textContent()).toContain(MARKUP)
  expect((await page.locator('img').count()) + (await report.locator('img').count())).toBe(0)
  expect(problems).toEqual([])

  const client = service.as(key)
  const [job] = (await client.get('/v1/jobs')).items
  for (const name of ['report.html', 'structure-rna.svg']) {
    const policy = (await client.call('GET', `/v1/jobs/${job.id}/artifacts/${name}`)).headers.get(
      'content-security-policy',
    )
    expect(policy).toMatch(/^sandbox.*default-src 'none'/)
    expect(policy).not.toMatch(/allow-same-origin|script-src[^;]*unsafe/)
  }
})

test('a wrong key is asked for again', async () => {
  const { page } = await openPage(guarded.url)
  await page.goto(guarded.url)
  await enterKey(page, 'wrong')
  await page.getByText('The server does not know that key.').waitFor()
  expect(await page.locator('#main').isVisible()).toBe(false)
})

test('what is missing, unusable or refused is said in words', async () => {
  const { page } = await openPage(open.url)
  await page.goto(open.url)
  await drop(page, { 'notes.json': Buffer.from('{"a": 1}'), 'treated.bam': made('treated.bam') })
  await page.getByText('Not a file that a profile can use.').waitFor()
  await page.getByText('Add the FASTA').waitFor()
  expect(await page.getByRole('button', { name: 'Run' }).isDisabled()).toBe(true)

  await drop(page, { 'other.fa': Buffer.from('>other\nACGT\n') })
  await page.getByRole('button', { name: 'Run' }).click()
  await expect.poll(() => page.locator('#problem').textContent(), { timeout: 20_000 }).toContain('other.fa')
})
