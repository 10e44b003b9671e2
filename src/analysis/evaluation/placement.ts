import { BASE_LETTERS, OTHER_BASE } from '../../core/bases.js'
import { InputError, type Warning } from '../../core/errors.js'
import { withoutExtension } from '../../core/files.js'
import {
  indexByName,
  nearMatcher,
  type ReferenceList,
  type Strand,
  suggestReference,
} from '../../core/references.js'
import { type Structure, UNPAIRED } from '../../core/structure.js'
import type { Tracks } from '../../core/tracks.js'
import { formatCount, listSome, quote } from '../../core/wording.js'
import { encodeBases, forEachAligned } from './alignment.js'
import { alongRna, rnaBaseAt } from '../../core/rna-sense.js'
import { MIN_IDENTITY, RowFinder, type RowFit } from './row-finder.js'
import type { KnownPairing } from '../reactivity/method.js'

export interface PlacementOptions {
  /** The reference that every structure belongs to. Null finds each one's own. */
  reference: string | null
  /** Null takes the strand that fits, and `+` if both do. */
  strand: Strand | null
  autoShift: boolean
}

export type MatchedBy = 'option' | 'record name' | 'file name' | 'sequence'

/** A base that differs. `position` is 1-based on the reference; the letters are in the RNA's sense. */
export interface BaseDifference {
  position: number
  reference: string
  structure: string
}

/** A structure laid on one strand of one reference. */
export interface Placement {
  structure: Structure
  reference: number
  strand: Strand
  matchedBy: MatchedBy
  /** Index in the structure = index along the RNA + shift. On `-` the RNA starts at the reference's end. */
  shift: number
  /** The share of equal bases in the overlap. NaN if either side has no sequence. */
  identity: number
  /** For each base of the structure its slot in the tracks, or -1 if it has none or the bases differ. */
  slots: Int32Array
  differences: BaseDifference[]
}

interface Match extends RowFit {
  matchedBy: MatchedBy
}

const describe = ({ name, file }: Structure): string =>
  name === null ? `the structure in ${quote(file)}` : `structure ${quote(name)} in ${quote(file)}`

function mismatch(structure: Structure, problem: string): InputError {
  return new InputError('STRUCTURE_MISMATCH', {
    message: `Cannot use ${describe(structure)}: ${problem}`,
    details: { file: structure.file, structure: structure.name },
  })
}

function misfit(structure: Structure, { references }: Tracks, fit: RowFit): InputError {
  const name = quote(references.names[fit.row.reference]!)
  const evidence =
    fit.compared === 0
      ? `it has ${formatCount(structure.sequence.length)} bases, ${name} has ` +
        `${formatCount(references.lengths[fit.row.reference]!)}, and they have no bases to be aligned by`
      : `at best ${formatCount(fit.equal)} of ${formatCount(fit.compared)} overlapping bases equal those of ` +
        `${name}, and ${MIN_IDENTITY * 100}% of a substantial overlap must`
  return mismatch(structure, `${evidence}. Give the structure of this RNA, with its sequence.`)
}

export function place(structure: Structure, tracks: Tracks, match: Match): Placement {
  const { row, shift, matchedBy } = match
  const bases = encodeBases(structure.sequence)
  const slots = new Int32Array(bases.length).fill(-1)
  const differences: BaseDifference[] = []
  forEachAligned(tracks, row, { length: bases.length, shift }, (index, slot) => {
    const base = rnaBaseAt(tracks, row, slot)
    if (base === bases[index] || base === OTHER_BASE || bases[index] === OTHER_BASE) {
      slots[index] = slot
      return
    }
    const position = alongRna(tracks, row, index - shift) + 1
    differences.push({ position, reference: BASE_LETTERS[base]!, structure: structure.sequence[index]! })
  })
  const { reference, strand } = row
  const identity = match.equal / match.compared
  return { structure, reference, strand, matchedBy, shift, identity, slots, differences }
}

export function chosenReference(name: string, names: readonly string[]): number {
  const reference = names.indexOf(name)
  if (reference >= 0) return reference
  throw new InputError('REFERENCE_NOT_FOUND', {
    message:
      `The structure is said to belong to ${quote(name)}, which is not among the references.` +
      (suggestReference(name, names) || ` They are ${listSome(names.map(quote))}.`),
    details: { reference: name },
  })
}

/** Finds the reference that a name stands for. In a record's title, the first word will do. */
export function referenceFinder(
  references: ReferenceList,
): Record<'byName' | 'byTitle', (name: string | null) => number | undefined> {
  const indices = indexByName(references)
  const near = nearMatcher(references.names)
  const byName = (name: string | null): number | undefined =>
    name === null ? undefined : (indices.get(name) ?? indices.get(near(name) ?? ''))
  return { byName, byTitle: (title) => byName(title) ?? byName(title?.split(/\s/)[0] ?? null) }
}

export type ReferenceFinder = ReturnType<typeof referenceFinder>

/** A record that is named after another reference than the one above it describes another RNA, of the same length. */
export function withOwnSequence(structure: Structure, { byTitle }: ReferenceFinder): Structure {
  const { name, sequence, sequenceFrom } = structure
  if (sequenceFrom === undefined) return structure
  const ownReference = byTitle(name)
  if (ownReference === undefined || ownReference === byTitle(sequenceFrom)) return structure
  return { ...structure, sequence: 'N'.repeat(sequence.length) }
}

/** Returns a function that finds a structure's place, or the error that says why it has none. */
export function matcher(
  structures: readonly Structure[],
  tracks: Tracks,
  options: PlacementOptions,
  { byName, byTitle }: ReferenceFinder,
): (structure: Structure) => Match | InputError {
  const { names } = tracks.references
  const finder = new RowFinder(tracks, options.strand, options.autoShift)
  const chosen = options.reference === null ? undefined : chosenReference(options.reference, names)
  const chosenIsNamed = chosen !== undefined && structures.some(({ name }) => byTitle(name) === chosen)
  const onStrand = options.strand ? ` on strand ${options.strand}` : ''

  return (structure) => {
    const bases = encodeBases(structure.sequence)
    const on = (reference: number, matchedBy: MatchedBy): Match | InputError => {
      const fit = finder.onReference(bases, reference)
      if (!fit) return mismatch(structure, `${quote(names[reference]!)} has no data${onStrand}.`)
      return fit.fits ? { ...fit, matchedBy } : misfit(structure, tracks, fit)
    }
    const named = byTitle(structure.name)
    if (chosen !== undefined) {
      const belongsElsewhere = chosenIsNamed && named !== undefined && named !== chosen
      return belongsElsewhere
        ? mismatch(structure, 'it is named after another reference.')
        : on(chosen, 'option')
    }
    if (named !== undefined) return on(named, 'record name')

    const byFile = byName(withoutExtension(structure.file))
    const ofFile = byFile === undefined ? undefined : on(byFile, 'file name')
    if (ofFile && !(ofFile instanceof InputError)) return ofFile
    if (names.length === 1) return ofFile ?? on(0, 'sequence')
    const fits = finder.anywhere(bases)
    if (fits.length === 1) return on(fits[0]!.row.reference, 'sequence')
    const rivals = listSome(fits.map(({ row }) => quote(names[row.reference]!)))
    const problem = fits.length > 1 ? `it fits ${rivals} equally well` : `it fits no reference${onStrand}`
    return ofFile ?? mismatch(structure, `${problem}. Name the record or the file after its reference.`)
  }
}

export function warningsAbout(placements: readonly Placement[], skipped: readonly InputError[]): Warning[] {
  const differing = placements
    .filter(({ differences }) => differences.length > 0)
    .map(({ structure, differences }) => `${describe(structure)} (${formatCount(differences.length)})`)
  const unverified = placements.filter(({ identity }) => Number.isNaN(identity))
  const warnings = [
    skipped.length > 0 && {
      code: 'STRUCTURES_SKIPPED',
      message: `${formatCount(skipped.length)} of the structures were left out. The first: ${skipped[0]!.message}`,
    },
    differing.length > 0 && {
      code: 'STRUCTURE_BASES_DIFFER',
      message: `Bases that differ from the reference were left out of ${listSome(differing)}.`,
    },
    unverified.length > 0 && {
      code: 'STRUCTURE_UNVERIFIED',
      message:
        `With no bases to compare, position 1 was taken to be the first base of ` +
        `${listSome(unverified.map(({ structure }) => describe(structure)))}.`,
    },
  ]
  return warnings.filter((warning) => warning !== false)
}

/**
 * Finds each structure's reference by record name, then file name, then sequence. Records that fit nowhere are
 * left out with a warning, so that a collection can be given whole; a file with no record that fits is an error.
 */
export function placeStructures(
  structures: readonly Structure[],
  tracks: Tracks,
  { reference = null, strand = null, autoShift = true }: Partial<PlacementOptions> = {},
): { placements: Placement[]; warnings: Warning[] } {
  const references = referenceFinder(tracks.references)
  const match = matcher(structures, tracks, { reference, strand, autoShift }, references)
  const placements: Placement[] = []
  const skipped: InputError[] = []
  for (const record of structures) {
    const structure = withOwnSequence(record, references)
    const found = match(structure)
    if (found instanceof InputError) skipped.push(found)
    else placements.push(place(structure, tracks, found))
  }
  const filesUsed = new Set<unknown>(placements.map(({ structure }) => structure.file))
  const fatal = skipped.find(({ details }) => !filesUsed.has(details.file))
  if (fatal) throw fatal
  return { placements, warnings: warningsAbout(placements, skipped) }
}

/** The slots that the placed structures say are unpaired, and paired. */
export function pairingOf(placements: readonly Placement[]): KnownPairing {
  const pairing: KnownPairing = { unpaired: [], paired: [] }
  for (const { slots, structure } of placements) {
    slots.forEach((slot, base) => {
      if (slot >= 0) pairing[structure.partners[base] === UNPAIRED ? 'unpaired' : 'paired'].push(slot)
    })
  }
  return pairing
}
