// The files of a detect job that have a row or a mark for each call or given site.
import { groupBy } from '../../core/group-by.js'
import { modifiedSequence } from '../../core/modification-names.js'
import { type CallRecord, PLACE_COLUMNS, type ModificationSite } from '../../core/sites.js'
import { genomicPositionOf, type Transcript } from '../../core/transcripts.js'
import { writeText } from '../output.js'
import { writeTable } from '../table/writer.js'
import { writePlace } from './place-columns.js'

/** `scores` are the columns after `score`. */
export function writeCallsTable(path: string, calls: readonly CallRecord[], scores: string[]): void {
  writeTable(path, [...PLACE_COLUMNS, 'mod', 'score', ...scores], (table) => {
    for (const call of calls) {
      const transcript = { name: call.transcript, chromosome: call.chromosome, strand: call.strand }
      writePlace(table, call.sample, transcript, call.transcriptPosition - 1, call.position)
      table.text(call.mod).number(call.score, Infinity)
      for (const name of scores) table.number(call.scores[name]!, Infinity)
      table.endRow()
    }
  })
}

/** A FASTA file with a letter for each site and call. Where the two disagree, the call stands. */
export function writeModifiedSequences(
  path: string,
  transcripts: readonly Transcript[],
  lettersOf: (transcript: Transcript) => string,
  sites: readonly ModificationSite[],
  calls: readonly CallRecord[],
): void {
  const marks = [
    ...sites.map(({ transcript, index, mod }) => ({ name: transcript.name, index, mod: mod ?? '' })),
    ...calls.map(({ transcript, transcriptPosition, mod }) => ({
      name: transcript,
      index: transcriptPosition - 1,
      mod,
    })),
  ]
  const byTranscript = groupBy(marks, ({ name }) => name)
  writeText(path, (output) => {
    for (const transcript of transcripts) {
      const sequence = modifiedSequence(lettersOf(transcript), byTranscript.get(transcript.name) ?? [])
      output.text(`>${transcript.name.replace(/\s/g, '_')}\n${sequence}\n`)
    }
  })
}

/** Each comparison has a row of `values` for each site, with a cell for each sample. */
export function writeComparisonTable(
  path: string,
  comparisons: readonly { column: string; values: number[][] }[],
  sites: readonly ModificationSite[],
  samples: readonly string[],
  aliases: ReadonlyMap<string, string>,
): void {
  const header = ['column', ...PLACE_COLUMNS.slice(1), 'alias', 'mod', 'activity', ...samples]
  writeTable(path, header, (table) => {
    for (const { column, values } of comparisons) {
      sites.forEach(({ transcript, index, mod, activity }, row) => {
        writePlace(table, column, transcript, index, genomicPositionOf(transcript, index))
          .text(aliases.get(transcript.name) ?? '')
          .text(mod ?? '')
          .text(activity ?? '')
        for (const value of values[row]!) table.number(value, Infinity)
        table.endRow()
      })
    }
  })
}
