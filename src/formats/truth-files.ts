import type { ProbingOptions } from '../analysis/simulation/options.js'
import {
  isPaired,
  sampleRates,
  senseLetters,
  type Transcript,
  trueReactivity,
  type Truth,
} from '../analysis/simulation/truth.js'
import { writeText } from './output.js'
import { writeTable } from './table/writer.js'
import type { StepContext } from '../engine/definition.js'
import { conditionsOf } from '../options/simulate/probing-options.js'

const FASTA_LINE_BASES = 70
const RATE_DIGITS = 5

function writeFasta(path: string, { references, letters }: Truth): void {
  writeText(path, (output) => {
    for (const [index, bases] of letters.entries()) {
      output.text(`>${references.names[index]}\n`)
      for (let start = 0; start < bases.length; start += FASTA_LINE_BASES) {
        output.bytes(bases.subarray(start, start + FASTA_LINE_BASES))
        output.text('\n')
      }
    }
  })
}

export function rnaOf(letters: Uint8Array): string {
  return Buffer.from(letters).toString('latin1').replaceAll('T', 'U')
}

/** A file for each part of the mixture. */
function writeStructures(
  context: StepContext,
  stem: string,
  names: string[],
  transcripts: Transcript[],
): void {
  for (const part of transcripts[0]?.structures.keys() ?? []) {
    writeText(context.artifactPath(part === 0 ? `${stem}.db` : `${stem}-${part + 1}.db`), (output) => {
      for (const one of transcripts) {
        output.text(`>${names[one.reference]}\n${rnaOf(senseLetters(one))}\n${one.structures[part]}\n`)
      }
    })
  }
}

function writeRates(path: string, { references, transcripts }: Truth, options: ProbingOptions): void {
  const conditions = conditionsOf(options)
  const parts = options.mixture.length > 1 ? [...options.mixture.keys()] : []
  const rateNames = [...conditions, ...parts.map((part) => `structure${part + 1}`)].map(
    (name) => `${name}_rate`,
  )
  writeTable(
    path,
    ['reference', 'strand', 'position', 'base', 'reactivity', 'paired', ...rateNames],
    (table) => {
      for (const transcript of transcripts) {
        const { reference, strand, letters, modification } = transcript
        const reactivity = trueReactivity(transcript, options)
        const rates = [
          ...conditions.map((condition) => sampleRates(transcript, condition, options)),
          ...parts.map((part) => modification[part]!),
        ]
        for (let i = 0; i < letters.length; i++) {
          table
            .text(references.names[reference]!)
            .strand(strand)
            .number(i + 1)
            .letter(letters[i]!)
          table.number(reactivity[i]!, RATE_DIGITS).number(Number(isPaired(transcript, 0, i)))
          for (const column of rates) table.number(column[i]!, RATE_DIGITS)
          table.endRow()
        }
      }
    },
  )
}

export function writeTruthFiles(context: StepContext, truth: Truth, options: ProbingOptions): void {
  writeFasta(context.artifactPath('reference.fa'), truth)
  if (!options.truth) return
  writeRates(context.artifactPath('true-rates.csv'), truth, options)
  const { names } = truth.references
  writeStructures(context, 'structures', names, truth.transcripts.slice(0, names.length))
  writeStructures(context, 'antisense-structures', names, truth.transcripts.slice(names.length))
}
