import { expect, it } from 'vitest'
import { readRatesTable, readSampleTable } from '../../src/formats/labeling/sample-tables.js'
import { scratchFile } from '../support/scratch.js'

const fileOf = (text) => scratchFile('metadf.csv', text)

it.each(
  Object.entries({
    'write.csv': '"","tl","Exp_ID"\n"fed",2.5,1\n"ctl",0,1\n',
    'write.csv2': '"";"tl";"Exp_ID"\n"fed";2,5;1\n"ctl";0;1\n',
    'write.table': '"tl" "Exp_ID"\n"fed" 2.5 1\n"ctl" 0 1\n',
    'write.table with tabs': 'tl\tExp_ID\nfed\t2.5\t1\nctl\t0\t1\n',
    'write.table of one column': '"tl"\n"fed" 2.5\n"ctl" 0\n',
    'write.table with col.names = NA': '\ttl\tExp_ID\nfed\t2.5\t1\nctl\t0\t1\n',
    readr: '...1,tl\nfed,2.5\nctl,0\n',
    pandas: 'Unnamed: 0,tl\nfed,2.5\nctl,0\n',
    'a spreadsheet with a margin': ',,tl\n,fed,2.5\n,ctl,0\n',
    'write.csv beside a column of samples': '"","sample","tl"\n"1","fed",2.5\n"2","ctl",0\n',
  }),
)('finds the samples as %s writes them', async (_, text) => {
  const facts = await readSampleTable(fileOf(text), ['TC'], [])
  expect(Array.from(facts, ([name, { times }]) => [name, ...times])).toEqual([
    ['fed', 2.5],
    ['ctl', 0],
  ])
})

it('finds them in a table of rates too', async () => {
  const [rates] = await readRatesTable(fileOf('"","pold","pnew"\n"fed",0.002,0.05\n'), ['TC'])
  expect([...rates]).toEqual([['fed', { pold: 0.002, pnew: 0.05 }]])
})

it('takes no named column for the samples', async () => {
  await expect(readSampleTable(fileOf('genotype,tl\nwt,2\n'), ['TC'], [])).rejects.toMatchObject({
    code: 'COLUMN_MISSING',
  })
})
