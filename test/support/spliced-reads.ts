// Random genes, and reads of them aligned twice: to the genome, with an aligner's habits, and to the transcripts.
import type { MadeUpRecord } from './made-up-bam.js'
import { randomLetters } from './made-up-transcripts.js'

const COMPLEMENT = { A: 'T', C: 'G', G: 'C', T: 'A' }
export const reverseComplement = (letters) =>
  [...letters]
    .reverse()
    .map((one) => COMPLEMENT[one])
    .join('')

/** Changes lie this far from each other and from a read's ends, and an indel can slide less than half as far. */
const SPACING = 16
const MOST_SLIDE = 6

/** `places` is the 1-based genomic position of each base, 5' to 3'. */
function transcriptOn(genome, { name, chromosome, strand, exons }) {
  const places = exons.flatMap(([start, end]) => Array.from({ length: end - start + 1 }, (_, i) => start + i))
  const letters = places.map((place) => genome[chromosome][place - 1]).join('')
  if (strand === '+') return { name, chromosome, strand, exons, places, letters }
  return { name, chromosome, strand, exons, places: places.reverse(), letters: reverseComplement(letters) }
}

/** Genes of both strands on two chromosomes. Some have an isoform that skips an exon, and repeats cross junctions. */
export function randomGenes(random, count = 6) {
  const genome = { chr1: '', chr2: '' }
  const genes = Array.from({ length: count }, (_, gene) => {
    const chromosome = gene % 3 === 0 ? 'chr2' : 'chr1'
    const strand = gene % 2 === 0 ? '+' : '-'
    const hasIsoform = gene % 6 >= 4
    const exons = []
    let repeat = ''
    for (let left = hasIsoform ? 4 : 1 + random.below(5), total = 0; left > 0 || total < 160; left--) {
      genome[chromosome] += randomLetters(30 + random.below(200), random)
      const middle = randomLetters((hasIsoform ? 60 : 12) + random.below(60), random)
      const next = randomLetters(1, random).repeat(random.below(3))
      const start = genome[chromosome].length + 1
      genome[chromosome] += repeat + middle + next
      exons.push([start, genome[chromosome].length])
      total += middle.length
      repeat = next
    }
    const models = hasIsoform ? [exons, exons.toSpliced(1 + random.below(2), 1)] : [exons]
    return models.map((own, i) => ({ name: `gene${gene}.${i + 1}`, chromosome, strand, exons: own }))
  })
  for (const name in genome) genome[name] += randomLetters(50, random)
  return { genome, genes: genes.map((isoforms) => isoforms.map((one) => transcriptOn(genome, one))) }
}

const applied = (letters, { kind, at, length, bases }) =>
  letters.slice(0, at) + bases + letters.slice(kind === 'I' ? at : at + length)

/** Every way to write an indel that leaves the same letters, from the 5'-most on. */
function equivalents(letters, change) {
  if (change.kind === 'X') return [change]
  const result = applied(letters, change)
  const all = []
  for (let at = Math.max(0, change.at - 2 * MOST_SLIDE); at <= change.at + 2 * MOST_SLIDE; at++) {
    const moved = { ...change, at, bases: change.kind === 'I' ? result.slice(at, at + change.length) : '' }
    if (applied(letters, moved) === result) all.push(moved)
  }
  return all
}

/** Each is a list of its equivalents. Mismatches may come in close pairs, which collapse. */
function randomChanges(random, { letters, places }, start, end) {
  const changes = []
  const mismatch = (at) => ({
    kind: 'X',
    at,
    length: 1,
    bases: 'ACGT'.replace(letters[at], '')[random.below(3)],
  })
  for (let at = start + random.below(40); at < end - SPACING; at += 2 * SPACING + random.below(40)) {
    const junction = places.findIndex((place, i) => i > at && Math.abs(place - places[i - 1]) > 1)
    if (junction > 0 && junction < at + 25 && junction < end - SPACING) at = junction - random.below(4)
    const kind = 'XXDDDI'[random.below(6)]
    const length = 1 + random.below(3)
    if (kind === 'X') {
      changes.push([mismatch(at)])
      if (random.chance(0.4)) changes.push([mismatch(at + 1 + random.below(4))])
      continue
    }
    const all = equivalents(letters, {
      kind,
      at,
      length,
      bases: kind === 'I' ? randomLetters(length, random) : '',
    })
    if (all.length <= MOST_SLIDE) changes.push(all)
  }
  return changes
}

/** A column for each base of the read or the transcript. */
function columnsOf(letters, start, end, changes) {
  const columns = []
  for (let at = start; at < end; at++) {
    const own = changes.find((one) => one.at <= at && at < one.at + (one.kind === 'D' ? one.length : 1))
    if (own?.kind === 'I') for (const base of own.bases) columns.push({ operation: 'I', base })
    if (own?.kind === 'D') columns.push({ operation: 'D', at, base: '' })
    else columns.push({ operation: 'M', at, base: own?.kind === 'X' ? own.bases : letters[at] })
  }
  return columns
}

const cigarOf = (operations) => operations.replace(/(.)\1*/g, (run, operation) => `${run.length}${operation}`)

/** What aligners do: a deletion beside an intron joins it, and a few bases past a junction are clipped or not spliced. */
function withAlignersHabits(random, operations, position) {
  let result = random.chance(0.5)
    ? operations.replace(/D*N+D*/g, (run) => 'N'.repeat(run.length))
    : operations
  result = result.replace(/^(H*)(M{1,8})(N+)/, (whole, hard, bases, intron) => {
    const habit = random.below(3)
    if (habit === 0) return whole
    position += intron.length + (habit === 1 ? bases.length : 0)
    return hard + (habit === 1 ? 'S'.repeat(bases.length) : bases)
  })
  result = result.replace(
    /N+(M{1,8})(H*)$/,
    (whole, bases, hard) => [whole, 'S'.repeat(bases.length) + hard, bases + hard][random.below(3)],
  )
  return { position, cigar: cigarOf(result) }
}

function onGenome(random, transcript, read) {
  const changes = read.changes.map((all) => all[random.below(all.length)])
  const columns = columnsOf(transcript.letters, read.start, read.end, changes)
  const sequence = read.before + columns.map(({ base }) => base).join('') + read.after
  const isMinus = transcript.strand === '-'
  const { places } = transcript
  let operations = 'H'.repeat(read.hardClip) + 'S'.repeat(read.before.length)
  for (const { operation, at } of columns) {
    if (at > read.start) operations += 'N'.repeat(Math.abs(places[at] - places[at - 1]) - 1)
    operations += operation
  }
  operations += 'S'.repeat(read.after.length)
  if (isMinus) operations = operations.split('').reverse().join('')
  return {
    reference: transcript.chromosome,
    ...withAlignersHabits(random, operations, places[isMinus ? read.end - 1 : read.start]),
    sequence: isMinus ? reverseComplement(sequence) : sequence,
    qualities: isMinus ? read.qualities(sequence).reverse() : read.qualities(sequence),
    isReverse: read.isReverse !== isMinus,
  }
}

/** The read on an isoform that has all its bases in a row, or null. */
function onIsoform(transcript, read, isoform) {
  const footprint = transcript.places.slice(read.start, read.end)
  const start = isoform.places.indexOf(footprint[0])
  if (start < 0 || footprint.some((place, i) => isoform.places[start + i] !== place)) return null
  const columns = columnsOf(
    transcript.letters,
    read.start,
    read.end,
    read.changes.map((all) => all[0]),
  )
  const sequence = read.before + columns.map(({ base }) => base).join('') + read.after
  const operations = columns.map(({ operation }) => operation).join('')
  const clipped =
    'H'.repeat(read.hardClip) + 'S'.repeat(read.before.length) + operations + 'S'.repeat(read.after.length)
  return {
    reference: isoform.name,
    position: start + 1,
    cigar: cigarOf(clipped),
    sequence,
    qualities: read.qualities(sequence),
    isReverse: read.isReverse,
  }
}

const isNearJunction = ({ places }, at, reach) =>
  places
    .slice(Math.max(0, at - reach), at + reach)
    .some((place, i, near) => i > 0 && Math.abs(place - near[i - 1]) > 1)

function randomRead(random, transcript, [start, end], changes, isReverse) {
  const adapter = (at) =>
    random.chance(0.2) && !isNearJunction(transcript, at, 16)
      ? randomLetters(1 + random.below(6), random)
      : ''
  const qualities = Array.from({ length: 200 }, () => (random.chance(0.05) ? 10 : 30 + random.below(10)))
  return {
    start,
    end,
    isReverse,
    changes: changes.filter((all) => all[0].at >= start + 12 && all.at(-1).at + all[0].length <= end - 12),
    before: adapter(start),
    after: adapter(end),
    hardClip: random.chance(0.1) ? 3 : 0,
    qualities: (sequence) => qualities.slice(0, sequence.length),
  }
}

function asRecords(name, reads, tags): MadeUpRecord[] {
  return reads.map(({ isReverse, ...read }, i) => {
    const mate = reads[1 - i]
    const pairFlags = mate ? 3 + (i === 0 ? 64 : 128) + (mate.isReverse ? 32 : 0) : 0
    return { ...read, name, tags, flag: pairFlags + (isReverse ? 16 : 0), matePosition: mate?.position }
  })
}

/** `library` says which way read 1 runs. A tenth of the molecules are copied, under the same UMI in the tag RX. */
export function splicedReads(random, genes, { molecules, isPaired, library }) {
  const toGenome = []
  const toTranscripts = []
  for (let molecule = 0; molecule < molecules;) {
    const isoforms = genes[random.below(genes.length)]
    const transcript = isoforms[random.below(isoforms.length)]
    const length = 60 + random.below(isPaired ? 100 : 40)
    const start = random.below(transcript.letters.length - length + 1)
    const end = start + length
    const spans = isPaired
      ? [
          [start, start + 60],
          [end - 60, end],
        ]
      : [[start, end]]
    // So few bases past a junction may match another isoform by chance.
    if (isoforms.length > 1 && spans.flat().some((at) => isNearJunction(transcript, at, 16))) continue
    const changes = randomChanges(random, transcript, start, end)
    const isFirstSense = library === 'unstranded' ? random.chance(0.5) : library === 'forward'
    const reads = spans.map((span, i) =>
      randomRead(random, transcript, span, changes, isPaired ? i === 1 : !isFirstSense),
    )
    if (!isFirstSense) reads.reverse()
    const tags = { RX: randomLetters(10, random) }
    for (let copy = random.chance(0.1) ? 2 : 1; copy > 0; copy--) {
      const name = `m${molecule}c${copy}`
      toGenome.push(
        ...asRecords(
          name,
          reads.map((read) => onGenome(random, transcript, read)),
          tags,
        ),
      )
      for (const isoform of isoforms) {
        const placed = reads.map((read) => onIsoform(transcript, read, isoform))
        if (placed.every(Boolean)) toTranscripts.push(...asRecords(name, placed, tags))
      }
    }
    molecule++
  }
  return { toGenome, toTranscripts }
}
