import { InputError } from '../src/core/errors.js'
import type { InputFile } from '../src/core/files.js'
import type { Range } from '../src/core/references.js'
import { quote } from '../src/core/wording.js'
import { findLocalFile } from '../src/engine/local/files.js'

/** The text of each range that was split into a name and positions, but may as well be a name. */
export type SplitRanges = Map<Range, string>

/** `16S` or `16S:100-200`. */
export function parseRange(text: string, split: SplitRanges): Range {
  const [, reference, start, end] = /^(.+):(\d+)-(\d+)$/.exec(text) ?? []
  if (!reference) return { reference: text }
  const range = { reference, start: Number(start), end: Number(end) }
  split.set(range, text)
  return range
}

/** A field that is a path, or `{file, group}`. */
async function sourceOf(field: unknown): Promise<{ file: InputFile; group?: string } | undefined> {
  const { file: path, group } = Object(typeof field === 'string' ? { file: field } : field) as Record<
    string,
    unknown
  >
  const file = typeof path === 'string' ? await findLocalFile(path) : undefined
  return file && { file, ...(typeof group === 'string' && { group }) }
}

/** The names that a job's ranges refer to: the FASTA's, or without one those of its profile or counts. */
async function referenceNames(request: Record<string, unknown>): Promise<string[]> {
  const fasta = await sourceOf(request.reference)
  if (fasta) return (await (await import('../src/formats/fasta.js')).listFasta(fasta.file)).names
  const profile = await sourceOf(request.profile)
  if (profile) {
    const { readProfile } = await import('../src/jobs/inputs/profiles.js')
    return (await readProfile(profile)).tracks.references.names
  }
  const counts = await sourceOf(request.counts)
  if (!counts) return []
  if (counts.file.format !== 'hdf5') {
    const { readPileupTable } = await import('../src/formats/pileup/read.js')
    return (await readPileupTable(counts.file)).tracks.references.names
  }
  const { readCountsFile } = await import('../src/formats/counts/file.js')
  const stored = await readCountsFile(counts.file, { group: counts.group, tallies: ['events', 'pileup'] })
  return (stored.counts.events ?? stored.counts.pileup)!.tracks.references.names
}

/**
 * Turns each of the request's split ranges whose text is the name of a reference into that whole reference. Returns a
 * warning for each text that could also have meant a range.
 */
export async function preferExactNames(
  request: Record<string, unknown>,
  split: SplitRanges,
): Promise<string[]> {
  if (split.size === 0) return []
  const names = new Set(
    await referenceNames(request).catch((error: unknown) => {
      // The job reads the same file, and knows better what to say about it.
      if (error instanceof InputError) return []
      throw error
    }),
  )
  const warnings: string[] = []
  for (const [range, text] of split) {
    if (!names.has(text)) continue
    if (names.has(range.reference)) {
      warnings.push(
        `${quote(text)} was taken for the reference of that name. For the range of ${quote(range.reference)}, give ${JSON.stringify(range)}.`,
      )
    }
    range.reference = text
    delete range.start
    delete range.end
  }
  return warnings
}
