import { InputError } from '../../core/errors.js'
import type { Interval, Sequences, Strand } from '../../core/references.js'
import type { Structure } from '../../core/structure.js'
import { layOut, slotCount, type Tracks, WHOLE_LAYOUT_BASES } from '../../core/tracks.js'
import { encodeBases } from './alignment.js'
import {
  chosenReference,
  matcher,
  type PlacementOptions,
  type ReferenceFinder,
  referenceFinder,
  withOwnSequence,
} from './placement.js'
import { RowFinder } from './row-finder.js'

/** Twice the overlap that a fit needs, so that any such overlap lies wholly in one of the half-overlapping pieces. */
const PIECE_BASES = 40

/** Where to look for the structures. */
interface MisfitSearch {
  /** The records of each file that is to be checked. */
  files: Structure[][]
  stretches: readonly Interval[]
  /** Whether the profile may hold only a part of the stretches, so that a structure needs to fit only in part. */
  isPartial: boolean
}

function basesIn(stretches: readonly Interval[]): number {
  return stretches.reduce((sum, { start, end }) => sum + end - start, 0)
}

function byFile(structures: readonly Structure[]): Structure[][] {
  const files = new Map<string, Structure[]>()
  for (const structure of structures) {
    if (!files.has(structure.file)) files.set(structure.file, [])
    files.get(structure.file)!.push(structure)
  }
  return [...files.values()]
}

/** A large FASTA is not searched. Only the files whose records all name their reference are checked against it. */
function searchNamed(
  files: readonly Structure[][],
  whole: readonly Interval[],
  referenceOf: (structure: Structure) => number | undefined,
): MisfitSearch {
  const checked: Structure[][] = []
  const stretches = new Set<Interval>()
  let bases = 0
  for (const records of files) {
    const references = [...new Set(records.map(referenceOf))]
    if (references.includes(undefined)) continue
    const added = references.map((reference) => whole[reference!]!).filter((one) => !stretches.has(one))
    if (bases + basesIn(added) > WHOLE_LAYOUT_BASES) continue
    bases += basesIn(added)
    for (const stretch of added) stretches.add(stretch)
    checked.push(records)
  }
  return { files: checked, stretches: [...stretches], isPartial: true }
}

function tracksOn(strand: Strand, stretches: readonly Interval[], sequences: Sequences): Tracks {
  const segments = layOut(stretches.map((stretch) => ({ ...stretch, strand })))
  const letters = new Uint8Array(slotCount(segments))
  for (const { reference, start, end, offset } of segments)
    letters.set(sequences.read(reference, start, end), offset)
  return { references: { names: sequences.names, lengths: sequences.lengths }, segments, letters }
}

function piecesOf(structure: Structure): Structure[] {
  const pieces: Structure[] = []
  for (let start = 0; start + PIECE_BASES / 2 < structure.sequence.length; start += PIECE_BASES / 2)
    pieces.push({ ...structure, sequence: structure.sequence.slice(start, start + PIECE_BASES) })
  return pieces
}

/** Returns a function that says why a structure cannot lie on these tracks, or null if it may. */
function misfitFinder(
  structures: readonly Structure[],
  tracks: Tracks,
  options: PlacementOptions,
  references: ReferenceFinder,
  isPartial: boolean,
): (structure: Structure) => InputError | null {
  const match = matcher(structures, tracks, options, references)
  const matchPiece = matcher(structures, tracks, { ...options, autoShift: true }, references)
  const finder = new RowFinder(tracks, options.strand, options.autoShift)
  return (structure) => {
    const found = match(structure)
    if (!(found instanceof InputError)) return null
    // Which of several equally good references have reads is not known yet.
    const isUnnamed = options.reference === null && references.byTitle(structure.name) === undefined
    if (isUnnamed && finder.anywhere(encodeBases(structure.sequence)).length > 1) return null
    if (!isPartial) return found
    const mayFit = (piece: Structure): boolean =>
      !(matchPiece(piece) instanceof InputError) ||
      (isUnnamed && finder.anywhere(encodeBases(piece.sequence)).length > 1)
    return piecesOf(structure).some(mayFit) ? null : found
  }
}

/**
 * Throws the error of `placeStructures` for a file that can fit no profile of this FASTA, wherever the reads fall.
 * `regions` are what the profile will hold: none is every reference, and null is that it is not known.
 */
export function refuseMisfits(
  records: readonly Structure[],
  sequences: Sequences,
  regions: readonly Interval[] | null,
  options: PlacementOptions,
): void {
  const references = referenceFinder(sequences)
  const chosen = options.reference === null ? undefined : chosenReference(options.reference, sequences.names)
  const structures = records.map((record) => withOwnSequence(record, references))
  const whole = sequences.lengths.map((end, reference) => ({ reference, start: 0, end }))
  const wanted = regions?.length ? regions : whole
  const { files, stretches, isPartial } =
    basesIn(wanted) <= WHOLE_LAYOUT_BASES
      ? { files: byFile(structures), stretches: wanted, isPartial: regions === null }
      : searchNamed(byFile(structures), whole, ({ name }) => chosen ?? references.byTitle(name))

  let unplaced = files
  const firstErrors = new Map<Structure[], InputError>()
  for (const strand of options.strand ? [options.strand] : (['+', '-'] as const)) {
    if (unplaced.length === 0) return
    const misfitOf = misfitFinder(
      structures,
      tracksOn(strand, stretches, sequences),
      options,
      references,
      isPartial,
    )
    unplaced = unplaced.filter((file) => file.every(misfitOf))
    for (const file of unplaced) if (!firstErrors.has(file)) firstErrors.set(file, misfitOf(file[0]!)!)
  }
  if (unplaced.length > 0) throw firstErrors.get(unplaced[0]!)
}
