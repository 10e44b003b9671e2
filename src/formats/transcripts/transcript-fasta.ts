import type { NamedFile } from '../../core/files.js'
import { indexByName, type Sequences, type Strand } from '../../core/references.js'
import { splicedLength, type Transcript, transcriptLetters } from '../../core/transcripts.js'
import { writeText } from '../output.js'
import { detached, forEachLine } from '../text.js'

const NEWLINE = 0x0a
const LINE_LETTERS = 1 << 16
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

/** Each title goes on with the chromosome, the strand and the exons' bounds, so the file says where its records lie. */
export function writeTranscriptFasta(
  path: string,
  transcripts: readonly Transcript[],
  genome: Sequences,
): void {
  const chromosomes = indexByName(genome)
  writeText(path, (output) => {
    for (const transcript of transcripts) {
      const { name, chromosome, strand, exons } = transcript
      output.text(`>${name} ${chromosome} ${strand} ${exons.join()}\n`)
      const letters = transcriptLetters(transcript, genome, chromosomes.get(chromosome)!)
      for (let start = 0; start < letters.length; start += LINE_LETTERS) {
        output.bytes(letters.subarray(start, start + LINE_LETTERS))
        output.byte(NEWLINE)
      }
    }
  })
}

/** The transcripts of a file that `writeTranscriptFasta` wrote, in its order. */
export async function readTranscriptTitles(file: NamedFile): Promise<Transcript[]> {
  const transcripts: Transcript[] = []
  await forEachLine(file, (line) => {
    if (!line.startsWith('>')) return true
    const [name, chromosome, strand, bounds] = detached(line.slice(1)).split(' ') as [
      string,
      string,
      Strand,
      string,
    ]
    const exons = bounds.split(',').map(Number)
    transcripts.push({ name, chromosome, strand, exons, length: splicedLength(exons) })
    return true
  })
  return transcripts
}
