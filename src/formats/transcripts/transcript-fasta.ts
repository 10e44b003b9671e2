import { indexByName, type Sequences } from '../../core/references.js'
import { type Transcript, transcriptLetters } from '../../core/transcripts.js'
import { writeText } from '../output.js'

const NEWLINE = 0x0a
// oxlint-disable-next-line no-control-regex
const BLANKS = /[\s\u0000-\u001f]/g

/** A reference's name ends at its first space, so an id gets `_` in its place, and more `_` until it is unique. */
export function withReferenceNames(transcripts: readonly Transcript[]): Transcript[] {
  const taken = new Set(transcripts.map(({ name }) => name))
  return transcripts.map((transcript) => {
    let name = transcript.name.replace(BLANKS, '_')
    if (name === transcript.name) return transcript
    while (taken.has(name)) name += '_'
    taken.add(name)
    return { ...transcript, name }
  })
}

export function writeTranscriptFasta(
  path: string,
  transcripts: readonly Transcript[],
  genome: Sequences,
): void {
  const chromosomes = indexByName(genome)
  writeText(path, (output) => {
    for (const transcript of transcripts) {
      output.text(`>${transcript.name}\n`)
      output.bytes(transcriptLetters(transcript, genome, chromosomes.get(transcript.chromosome)!))
      output.byte(NEWLINE)
    }
  })
}
