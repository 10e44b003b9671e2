/** Which unlisted positions are trained on as negatives. */
export const BACKGROUNDS = ['all', 'downstream', 'none'] as const
export type Background = (typeof BACKGROUNDS)[number]

const DOWNSTREAM_GAP = 3
const DOWNSTREAM_PER_SITE = 2

/** What is known of one transcript, by index. */
export interface KnownPositions {
  positives: ReadonlySet<number>
  /** With the weight of each. */
  negatives: ReadonlyMap<number, number>
  /** A site was given here on another isoform, so the position is no negative. */
  isSiteOfIsoform(index: number): boolean
}

export interface LabelledPosition {
  index: number
  label: 0 | 1
  weight: number
  /** Whether it is a negative only because nothing says otherwise. */
  isBackground: boolean
}

/** For each site, the first two eligible letters that are at least three positions on. */
function downstreamOf(sequence: string, bases: string, sites: Iterable<number>): Set<number> {
  const chosen = new Set<number>()
  for (const site of sites) {
    let found = 0
    for (let i = site + DOWNSTREAM_GAP; i < sequence.length && found < DOWNSTREAM_PER_SITE; i++) {
      if (!bases.includes(sequence[i]!)) continue
      chosen.add(i)
      found++
    }
  }
  return chosen
}

/** Every position that has one of `bases` or is a given negative. Those of weight 0 are not trained on. */
export function labelPositions(
  sequence: string,
  bases: string,
  known: KnownPositions,
  background: Background,
): LabelledPosition[] {
  const downstream = downstreamOf(sequence, bases, background === 'downstream' ? known.positives : [])
  const positions: LabelledPosition[] = []
  for (let index = 0; index < sequence.length; index++) {
    const weight = known.negatives.get(index)
    if (known.positives.has(index)) positions.push({ index, label: 1, weight: 1, isBackground: false })
    else if (weight !== undefined) positions.push({ index, label: 0, weight, isBackground: false })
    else if (bases.includes(sequence[index]!) && !known.isSiteOfIsoform(index)) {
      positions.push({
        index,
        label: 0,
        weight: Number(background === 'all' || downstream.has(index)),
        isBackground: true,
      })
    }
  }
  return positions
}
