import { expect, it } from 'vitest'
import { madeUpFasta } from '../../support/made-up-bam.js'
import { columnOf } from '../../support/made-up-transcripts.js'
import { run } from '../../support/run.js'
import { scratchFile } from '../../support/scratch.js'

const reference = madeUpFasta({ a: 'ACT', b: 'GG', unlisted: 'AAAA' }).path
const detect = (tables, request = {}) =>
  run('detect', {
    reference,
    counts: tables.map((text) => scratchFile('counts.csv', text).path),
    figures: false,
    ...request,
  })

it('reads rows in any order and counts of any size, as a spreadsheet saves them', async () => {
  const text =
    '\ufeffTranscript;Pos;Base;Coverage;Condition\r\na;3;T;70000;Treated\r\na;1;A;7;TREATED\r\n;;;;\r\na;2;c;300;treated\r\n'
  const job = await detect([text])
  expect(columnOf(job.rows('data.csv'), 'treated_coverage_mean')).toEqual([7, 300, 70_000])
  expect(job.summary.warnings).toEqual([])
})

it('calls a site that is exactly at the threshold, however its share was rounded', async () => {
  const rows = Array.from({ length: 30 }, (_, deletions) => `s${deletions},a,1,6,0,4,0,${deletions}\n`)
  const job = await detect([`sample,transcript,pos,A,C,G,U,del\n${rows.join('')}`], { detector: 'inosine' })
  expect(job.rows('calls.csv')).toHaveLength(30)
})

it("writes ribomethseq's cuts with the counts, and takes Nm for a site on any base", async () => {
  const job = await detect(['transcript,pos,end5,end3\na,1,1,10\na,2,2,20\na,3,4,40\n'], {
    detector: 'ribomethseq',
    sites: scratchFile('sites.bed', 'a\t1\t2\tNm\na\t2\t3\tNm\n').path,
  })
  expect(columnOf(job.rows('counts.csv'), 'protected_end')).toEqual([12, 24, 40])
  expect(job.rows('comparison.csv').map(({ mod }) => mod)).toEqual(['Cm', 'Um'])
})

it('joins tables by column and by transcript', async () => {
  const job = await detect([
    'transcript,pos,end5\na,1,2\na,2,0\na,3,1\n',
    'transcript,pos,coverage\na,1,4\na,2,\na,3,10\n',
    'transcript,pos,coverage,end5\nb,1,5,5\nb,2,5,0\n',
  ])
  expect(columnOf(job.rows('data.csv'), 'treated_end5_ol_mean')).toEqual([0.5, 0, 0.1, 1, 0])
  expect(columnOf(job.rows('data.csv'), 'treated_coverage_mean')).toEqual([4, NaN, 10, 5, 5])
  expect(job.summary.warnings).toEqual([])
})

it('warns that missing rows count as no reads', async () => {
  const { summary } = await detect(['replicate,transcript,pos,coverage\n1,a,1,5\n2,b,1,5\n2,b,2,5\n'])
  expect(summary.warnings).toEqual([
    { code: 'COUNTS_INCOMPLETE', message: expect.stringContaining('7 of 10 positions') },
  ])
})

it('keeps only the chosen transcripts', async () => {
  const job = await detect(['transcript,pos,coverage\na,1,5\nb,1,5\nb,2,6\n'], { transcripts: ['b'] })
  expect(job.rows('data.csv').map(({ transcript }) => transcript)).toEqual(['b', 'b'])
})

it.each([
  ['transcript,pos,coverage\na,1,5\na,1,6\n', 'TABLE_INVALID', /line 3.*given twice/],
  ['transcript,pos,coverage\na,4,5\n', 'RANGE_INVALID', /past the end of "a"/],
  ['transcript,pos,base,coverage\na,1,G,5\n', 'REFERENCE_SEQUENCE_MISMATCH', /is G here but A/],
  ['transcript,pos,coverage\nA,1,5\n', 'REFERENCE_NOT_FOUND', /Did you mean "a"/],
  ['transcript,pos,end5\na,1,-1\n', 'TABLE_INVALID', /whole number/],
  ['transcript,pos,end5,coverage\na,1,,3\n', 'TABLE_INVALID', /"end5" is empty/],
  ['transcript,pos,depth\na,1,5\n', 'COLUMN_MISSING', /no column of counts/],
  ['transcript,pos,coverage,condition\na,1,5,mock\n', 'TABLE_INVALID', /treated or control/],
  ['transcript,pos,coverage,condition\na,1,5,control\n', 'INSUFFICIENT_DATA', /no treated counts/],
])('refuses %j', async (text, code, message) => {
  await expect(detect([text])).rejects.toMatchObject({ code, message: expect.stringMatching(message) })
})
