import { execFileSync } from 'node:child_process'
import { createHash } from 'node:crypto'
import { describe, expect, test } from 'vitest'
import { reportPolicy } from '../../api/page/content-policy.js'
import { PACKAGE_ROOT } from '../../src/core/version.js'
import { readHdf5 } from '../../src/formats/hdf5/read.js'
import { drawReport } from '../../src/reports/draw.js'
import { elementsOf, textsOf } from '../figures/svg.js'
import { madeUpBam, madeUpFasta } from '../support/made-up-bam.js'
import { run } from '../support/run.js'
import { scratchDir, scratchFile } from '../support/scratch.js'

async function simulate(request) {
  const { path } = await run('simulate', { kind: 'probing', seed: 1, ...request })
  const samples = {
    reference: path('reference.fa'),
    treated: [path('treated.bam')],
    untreated: [path('untreated.bam')],
  }
  return { samples, structures: [path('structures.db')] }
}

/** The job, with its report's parts as plain text. */
async function reportOf(type, request) {
  const result = await run(type, request)
  expect(result.summary.warnings.filter(({ code }) => code === 'FIGURE_FAILED')).toEqual([])
  const html = result.text('report.html')
  const part = (id) =>
    new RegExp(`<section id="${id}">([^]*?)</section>`).exec(html)[1].replace(/(<[^>]+>|\s)+/g, ' ')
  const figures = result.artifacts.filter((name) => name.endsWith('.svg')).map((name) => name.slice(0, -4))
  return { ...result, html, figures, verdict: part('verdict'), methods: part('methods') }
}

const { samples, structures } = await simulate({
  length: 100,
  readLength: 100,
  reads: 4000,
  correlatedPairs: [{ first: 20, second: 70, rate: 0.05 }],
})

describe('the report of a profile', async () => {
  const options = {
    counting: { minMapq: 17 },
    reactivity: { minDepth: 123 },
    normalization: { method: 'percentile28', clipLow: 0 },
  }
  const { summary, html, figures, verdict, methods, text, rows, path } = await reportOf('profile', {
    ...samples,
    structures,
    pairwise: {},
    ...options,
  })

  test('holds every figure, each also an artifact', () => {
    const perReference = [
      'reactivity',
      'tracks',
      'structure',
      'roc',
      'precision-recall',
      'correlation',
      'mutual-information',
      'pairs',
    ]
    const overview = [
      'snr-against-depth',
      'treated-against-untreated',
      'mutation-types',
      'rates-by-base',
      'terminations',
    ]
    expect(figures).toEqual([...overview, ...perReference.map((name) => `${name}-rna`)])
    for (const name of figures) expect(html).toContain(text(`${name}.svg`))
    const ids = html.match(/ id="[^"]+"/g)
    expect(new Set(ids).size).toBe(ids.length)
  })

  test('leads with the checks, the AUC and the reads', () => {
    expect(html.indexOf('id="verdict"')).toBeLessThan(html.indexOf('<figure'))
    expect(verdict).toContain(`${summary.checks.length} of ${summary.checks.length} checks passed`)
    expect(verdict).toContain(`AUC, rna ${summary.evaluation[0].auc.toFixed(3)}`)
    expect(verdict).toContain('untreated.bam untreated 4,000 4,000 100% none')
  })

  test("draws the table's values, and lists the planted pair", () => {
    const circles = elementsOf(text('structure-rna.svg')).filter((element) => 'data-base' in element)
    expect(circles).toHaveLength(100)
    rows('reactivity.csv').forEach(({ reactivity }, i) =>
      expect(Number(circles[i]['data-reactivity'])).toBeCloseTo(Number(reactivity), 4),
    )
    expect(html).toMatch(/<td>[ACGU]20 · [ACGU]70<\/td>/)
  })

  test("gives each base's mean rate", () => {
    const rates = rows('reactivity.csv')
      .filter(({ base }) => base === 'A')
      .map((row) => Number(row.treated_rate))
    const mean = rates.reduce((sum, rate) => sum + rate) / rates.length
    expect(textsOf(elementsOf(text('rates-by-base.svg')))).toContain(`${Number((100 * mean).toFixed(1))}%`)
  })

  test('writes the methods from the options, and numbers the citations', () => {
    for (const phrase of [
      'quality of at least 17',
      'depth below 123',
      'follow the highest 2%, for each reference alone [2].',
      'clipped below at 0',
    ])
      expect(methods).toContain(phrase)
    expect(methods).toMatch(/Siegfried NA.* Deigan KE/)
    expect(methods).not.toMatch(/undefined|null|denatured/)
  })

  test('refers to nothing outside, and is served with the hash of its one script', () => {
    expect(html.match(/(?:href|src)="(?!#|data:)|url\((?!#)|@import/g)).toBeNull()
    const scripts = [...html.matchAll(/<script[^>]*>([^]*?)<\/script>/g)]
    const hash = createHash('sha256').update(scripts[0][1]).digest('base64')
    expect(scripts).toHaveLength(1)
    expect(reportPolicy(html.slice(0, 1024))).toContain(`script-src 'sha256-${hash}';`)
    expect(reportPolicy('<script>')).toContain("script-src 'none';")
  })

  test('evaluate and normalize report on their own stage only', async () => {
    const profile = path('reactivity.h5')
    expect((await reportOf('evaluate', { profile, structures })).figures).toEqual([
      'structure-rna',
      'roc-rna',
      'precision-recall-rna',
    ])
    const normalized = await reportOf('normalize', { profile, normalization: { factor: 2 } })
    expect(normalized.methods).toContain('Values were divided by 2.')
    expect(normalized.methods).not.toContain('Alignments')
  })

  test('plot finds the planted pair in a range of the stored matrices', async () => {
    const within = async (end) =>
      (
        await reportOf('plot', {
          profile: path('reactivity.h5'),
          regions: [{ reference: 'rna', start: 11, end }],
        })
      ).html
    expect(await within(70)).toMatch(/<td>[ACGU]20 · [ACGU]70<\/td>/)
    expect(await within(69)).not.toMatch(/20 · [ACGU]70/)
  })

  test.each([
    { position: 20, isShown: false },
    { position: 70, isShown: false },
    { position: 19, isShown: true },
    { position: 71, isShown: true },
  ])(
    'plot hides the planted pair only if one of its ends is masked ($position)',
    async ({ position, isShown }) => {
      const { html } = await reportOf('plot', {
        profile: path('reactivity.h5'),
        regions: [{ reference: 'rna', start: 11, end: 80 }],
        mask: [{ reference: 'rna', start: position, end: position }],
      })
      expect(/<td>[ACGU]20 · [ACGU]70<\/td>/.test(html)).toBe(isShown)
    },
  )
})

test('a failed experiment says so first', async () => {
  const { verdict, html } = await reportOf('profile', { ...samples, treated: samples.untreated })
  expect(html).toContain('Every reactivity here is exactly 0.')
  expect(verdict).toMatch(
    /^ Verdict 1 of \d+ checks failed: Same file\..* Caution Treated over untreated 1\.00×/,
  )
  expect(verdict).not.toContain('reagent')
})

test('a profile with no value at all is drawn as missing', async () => {
  const { verdict, text } = await reportOf('profile', {
    ...samples,
    structures,
    pairwise: {},
    reactivity: { minDepth: 1e6 },
  })
  expect(verdict).toContain('Positions with a reactivity 0')
  expect(verdict).toContain('Too shallow')
  expect(textsOf(elementsOf(text('reactivity-rna.svg')))).toContain('No data')
})

test('both signals are drawn, under different names', async () => {
  const stops = await simulate({ length: 60, readLength: 60, reads: 1500, signal: 'both' })
  const { figures, text } = await reportOf('profile', { ...stops.samples, signal: 'both' })
  expect(figures).toEqual(expect.arrayContaining(['reactivity-rna', 'stop-reactivity-rna']))
  expect(textsOf(elementsOf(text('stop-tracks-rna.svg')))).toContain('Stop rate')
})

test('a library gets the overview and its 20 deepest references', async () => {
  const library = await simulate({ references: 30, length: 40, readLength: 40, reads: 3000 })
  const { figures, summary } = await reportOf('profile', { ...library.samples, reactivity: { minDepth: 1 } })
  const reads = new Map(summary.references.map(({ name, reads }) => [`tracks-${name}`, reads]))
  const drawn = figures.filter((name) => reads.has(name)).map((name) => reads.get(name))
  expect(drawn).toEqual([...reads.values()].sort((a, b) => b - a).slice(0, 20))
  expect(figures).toEqual(
    expect.arrayContaining(['profiles', 'reads-per-reference', 'reads-per-block', 'coverage-against-depth']),
  )
})

test.each([
  ['events', 'mutation-types-treated'],
  ['pileup', 'tracks-rna'],
])('a count of %s draws a line per file', async (tally, figure) => {
  const alignments = [...samples.treated, ...samples.untreated]
  const { figures, verdict, text } = await reportOf('count', {
    reference: samples.reference,
    alignments,
    tally,
    figures: true,
  })
  expect(figures).toEqual(expect.arrayContaining(['reads-per-file', figure]))
  expect(verdict).toContain('Files counted 2 of 2')
  expect(textsOf(elementsOf(text('tracks-rna.svg')))).toEqual(
    expect.arrayContaining(['treated', 'untreated']),
  )
})

test('plot draws a pileup table with its stops', async () => {
  const { path } = await run('count', {
    reference: samples.reference,
    alignments: samples.treated,
    tally: 'pileup',
  })
  const { text } = await reportOf('plot', { counts: path('treated.csv'), strand: '+' })
  expect(textsOf(elementsOf(text('tracks-rna.svg')))).toEqual(
    expect.arrayContaining(['treated.csv', 'Stop rate']),
  )
})

test('the reads of many files are summed, and using few of them is a caution', async () => {
  const references = { r: 'ACGTTGCAAGCTAGCT' }
  const records = [60, 0, 0, 0, 0].map((mapq, i) => ({
    name: `read${i}`,
    reference: 'r',
    position: 1,
    cigar: '16M',
    mapq,
  }))
  const alignments = Array.from(
    { length: 13 },
    (_, i) => madeUpBam(references, records, { name: `cell${i}.bam` }).path,
  )
  const { verdict, html } = await reportOf('count', {
    reference: madeUpFasta(references).path,
    alignments,
    figures: true,
  })
  expect(verdict).toContain('Caution Reads used 13')
  expect(verdict).toContain('All 13 files 65 13 20% minMapq 52')
  expect(html).toContain('<td>cell12.bam</td>')
})

test('with figures off there is no report, and the chart library is not loaded', () => {
  const refuseVega =
    "export const resolve = (name, context, next) => { if (name === 'vega') throw new Error('Vega was loaded'); return next(name, context) }"
  const hook = `import { register } from 'node:module'; register(${JSON.stringify(`data:text/javascript,${refuseVega}`)})`
  const main = new URL('dist/cli/main.js', PACKAGE_ROOT).pathname
  const runWith = (figures) => {
    const request = scratchFile('request.json', JSON.stringify({ ...samples, structures, figures })).path
    const args = [
      '--import',
      `data:text/javascript,${hook}`,
      main,
      'run',
      'profile',
      request,
      '--out',
      scratchDir(),
    ]
    return execFileSync(process.execPath, args, { stdio: 'pipe' }).toString()
  }
  expect(runWith(false)).not.toContain('report.html')
  expect(() => runWith(true)).toThrow('Vega was loaded')
})

test('a figure that cannot be drawn is a warning, and the rest of the report stands', async () => {
  const warnings = []
  const written = new Map()
  const figure = (name, toSvg) => ({ name, caption: '', chart: { toSvg } })
  const blocks = [
    figure('bad', () => Promise.reject(new Error('No ink.'))),
    figure('a/b', async () => '<svg/>'),
    figure('A/B', async () => '<svg/>'),
  ]
  const content = { title: 'Test', verdict: [], sections: [{ title: 'One', blocks }], methods: [] }
  const drawing = {
    summary: { warnings: [], inputs: [], options: {} },
    label: null,
    format: 'svg',
    warn: (warning) => warnings.push(warning),
    onProgress() {},
  }
  for await (const file of drawReport(content, drawing)) written.set(file.name, file.content)
  expect(warnings).toEqual([
    { code: 'FIGURE_FAILED', message: 'The figure "bad" could not be drawn: No ink.' },
  ])
  expect([...written.keys()]).toEqual(['a_b.svg', 'A_B-2.svg', 'report.html'])
  expect(written.get('report.html')).toContain('<code>FIGURE_FAILED</code>')
})

test.each([
  { reads: 300, falls: true },
  { reads: 30_000, falls: false },
])('the SNR forecast from $reads reads is explained only if it falls', async ({ reads, falls }) => {
  const { samples } = await simulate({
    length: 200,
    reads,
    unpairedRate: falls ? 0.01 : 0.1,
    backgroundRate: 0.004,
  })
  const { html, path } = await reportOf('profile', samples)
  const file = { name: 'reactivity.h5', path: path('reactivity.h5') }
  const curve = await readHdf5(file, (root) => root.numbers('snr-nomod'))
  expect(curve.at(-1) < curve[500]).toBe(falls)
  expect(html.includes('More reads do no harm')).toBe(falls)
})
