import { expect, it } from 'vitest'
import { tabbed } from '../support/foreign-samples.js'
import { scratchFile } from '../support/scratch.js'
import { asInput, TEXT_INPUTS } from '../support/text-inputs.js'

const read = async (...lines) =>
  TEXT_INPUTS.SAM.read(await asInput(scratchFile('reads.sam', tabbed(...lines))))

it.each([
  ['@SQ SN:r LN:300', 'a 99 r 3 60 4M = 5 +200 ACGT IIII'],
  ['@SQ SN:r LN:+300', 'a +99 r +3 +60 4M = +5 200 ACGT IIII'],
  ['@SQ SN:r LN:300', 'a 0x63 r 3 60 4M = 5 200 ACGT IIII'],
])('reads the numbers of %s, %s', async (header, record) => {
  expect(await read(header, record)).toEqual(
    await read('@SQ SN:r LN:300', 'a 99 r 3 60 4M = 5 200 ACGT IIII'),
  )
  expect((await asInput(scratchFile('reads', tabbed(record)))).format).toBe('sam')
})

it.each(['+', '+-200', '++200', '0x10', '+2.5', '+2147483648'])('refuses %s as TLEN', async (length) => {
  await expect(read('@SQ SN:r LN:300', `a 99 r 3 60 4M = 5 ${length} ACGT IIII`)).rejects.toMatchObject({
    code: 'ALIGNMENTS_CORRUPT',
    message: expect.stringContaining('no valid TLEN'),
  })
})
