// The two kinds of primer file that have lines ">name". In a FASTA file that names a primer. In ShapeMapper's it names
// a reference, and each line below has the forward and the reverse primer of one amplicon.
import type { NamedFile } from '../../core/files.js'
import type { Primer, PrimerFile } from '../../core/primers.js'
import { detached, forEachLine } from '../text.js'
import { addPrimer, invalidPrimers, looksLikeSequence, pairInName } from './entries.js'

/** A FASTA record is refused once it has this many characters, so that a genome is not read to its end. */
const LONGEST_RECORD = 1000

const isRemark = (line: string): boolean => /^(#|;|$)/.test(line)
const wordsOf = (line: string): string[] => line.split(/[\s,;]+/).filter(Boolean)

/** Null for any other kind of file. ShapeMapper's needs no title if there is one reference. */
export async function titledKindOf(file: NamedFile): Promise<'fasta' | 'shapemapper' | null> {
  let kind: 'fasta' | 'shapemapper' | null = null
  await forEachLine(file, (text) => {
    const line = text.trim()
    if (isRemark(line)) return true
    if (line.startsWith('>')) {
      kind = 'fasta'
      return true
    }
    const words = wordsOf(line)
    if (words.length === 2 && words.every(looksLikeSequence)) kind = 'shapemapper'
    return false
  })
  return kind
}

export async function readShapeMapperPrimers(file: NamedFile): Promise<PrimerFile> {
  const primers: Primer[] = []
  let reference: string | null = null
  await forEachLine(file, (text, line) => {
    const content = text.trim()
    if (isRemark(content) || wordsOf(content).length === 0) return
    if (content.startsWith('>')) {
      reference = detached(content.slice(1).trim().split(/\s/, 1)[0]!)
      return
    }
    const words = wordsOf(content)
    if (words.length !== 2) {
      const problem = `a line of ShapeMapper's primer file has two words, the forward and the reverse primer, but this has ${words.length}.`
      throw invalidPrimers(file, line, problem)
    }
    const amplicon = `pair ${primers.length / 2 + 1}`
    for (const [i, role] of (['forward', 'reverse'] as const).entries())
      addPrimer(file, primers, {
        name: `${amplicon} ${role}`,
        line,
        sequence: words[i]!,
        reference,
        pair: { amplicon, role },
      })
  })
  return { kind: 'shapemapper', primers }
}

export async function readPrimerFasta(file: NamedFile): Promise<PrimerFile> {
  const primers: Primer[] = []
  let record: Primer | undefined
  await forEachLine(file, (text, line) => {
    const content = text.trim()
    if (isRemark(content)) return true
    if (content.startsWith('>')) {
      if (record) addPrimer(file, primers, record)
      const name = detached(content.slice(1).trim())
      const pair = pairInName(name.split(/\s/, 1)[0]!) ?? pairInName(name)
      record = { name, line, sequence: '', reference: null, pair }
    } else record!.sequence += content
    return record!.sequence.length < LONGEST_RECORD
  })
  addPrimer(file, primers, record!)
  return { kind: 'fasta', primers }
}
