// Lengths are in units of the distance between neighbouring nucleotides.

/** Between the two nucleotides of a pair. */
export const PAIR_WIDTH = 1.7
const SMALLEST_RADIUS = 1

/** A loop, drawn as a circle, with the helix that leads to it. The exterior loop has a helix of no pairs. */
export interface Loop {
  parent: Loop | null
  children: Loop[]
  /** The outermost pair of its helix. */
  first: number
  last: number
  pairs: number
  /** Arc lengths of the backbone before each child, and after the last one. */
  gaps: number[]
  /** How far the helix stands off from its parent's circle. */
  neck: number
  /** Set by `shapeLoop`. `turns` are the children's directions, relative to this helix's. */
  radius: number
  turns: number[]
  /** Set by `placeLoop`: the circle's centre, and the direction in which the helix runs towards it. */
  x: number
  y: number
  heading: number
}

interface Helix {
  first: number
  last: number
  pairs: number
}

function helicesOf(partners: ArrayLike<number>): Helix[] {
  const helices: Helix[] = []
  for (let i = 0; i < partners.length; i++) {
    if (partners[i]! <= i) continue
    if (i > 0 && partners[i - 1] === partners[i]! + 1) helices.at(-1)!.pairs++
    else helices.push({ first: i, last: partners[i]!, pairs: 1 })
  }
  return helices
}

function cross(a: Helix, b: Helix): boolean {
  return (
    (a.first < b.first && b.first < a.last && a.last < b.last) ||
    (b.first < a.first && a.first < b.last && b.last < a.last)
  )
}

/** Sets pseudoknots aside: again and again, the helix that crosses the most pairs for its own length. */
function nestedHelices(partners: ArrayLike<number>): Helix[] {
  const helices = helicesOf(partners)
  const crossed = new Map(
    helices.map((one) => [
      one,
      helices.reduce((sum, other) => sum + (cross(one, other) ? other.pairs : 0), 0),
    ]),
  )
  for (;;) {
    let worst: Helix | undefined
    let worstRatio = 0
    for (const [helix, pairs] of crossed)
      if (pairs / helix.pairs > worstRatio) {
        worst = helix
        worstRatio = pairs / helix.pairs
      }
    if (!worst) return [...crossed.keys()]
    crossed.delete(worst)
    for (const [helix, pairs] of crossed) if (cross(helix, worst)) crossed.set(helix, pairs - worst.pairs)
  }
}

/** The nucleotides on either side of each gap. Those of the exterior loop's ends do not exist. */
export function gapEnds({ first, last, pairs, children }: Loop): [number, number][] {
  const starts = [first + pairs - 1, ...children.map((child) => child.last)]
  const ends = [...children.map((child) => child.first), last - pairs + 1]
  return starts.map((start, i) => [start, ends[i]!])
}

/** The angle at the centre between the two nucleotides of a pair. */
export function pairAngle(radius: number): number {
  return 2 * Math.asin(PAIR_WIDTH / 2 / radius)
}

/** The distance from the centre to the middle of a pair. */
export function apothem(radius: number): number {
  return Math.sqrt(radius ** 2 - (PAIR_WIDTH / 2) ** 2)
}

/** The angle that one unit of gap takes up. */
export function anglePerGap({ gaps, radius }: Loop): number {
  return (2 * Math.PI - gaps.length * pairAngle(radius)) / gaps.reduce((sum, gap) => sum + gap)
}

/** Finds the circle that the loop's gaps and pairs fill. */
export function shapeLoop(loop: Loop): void {
  const { gaps } = loop
  const arcs = gaps.reduce((sum, gap) => sum + gap)
  loop.radius = Math.max(SMALLEST_RADIUS, (arcs + gaps.length * PAIR_WIDTH) / (2 * Math.PI))
  for (let round = 0; round < 4; round++) {
    loop.radius = Math.max(
      SMALLEST_RADIUS,
      (arcs + gaps.length * loop.radius * pairAngle(loop.radius)) / (2 * Math.PI),
    )
  }
  const perGap = anglePerGap(loop)
  const perPair = pairAngle(loop.radius)
  let turn = -Math.PI
  loop.turns = loop.children.map((_, i) => (turn += perPair + gaps[i]! * perGap))
}

/** Places every loop below this one, from this one's own place. */
export function placeLoop(loop: Loop): void {
  loop.children.forEach((child, i) => {
    const distance = apothem(loop.radius) + child.neck + child.pairs - 1 + apothem(child.radius)
    child.heading = loop.heading + loop.turns[i]!
    child.x = loop.x + distance * Math.cos(child.heading)
    child.y = loop.y + distance * Math.sin(child.heading)
    placeLoop(child)
  })
}

/** Every loop, parents before children; the first is the exterior loop. */
export function loopsOf(partners: ArrayLike<number>): Loop[] {
  const loopFor = (helix: Helix, parent: Loop | null): Loop => {
    const { first, last, pairs } = helix
    return {
      first,
      last,
      pairs,
      parent,
      children: [],
      gaps: [],
      neck: 0,
      radius: 0,
      turns: [],
      x: 0,
      y: 0,
      heading: 0,
    }
  }
  const loops = [loopFor({ first: 0, last: partners.length - 1, pairs: 0 }, null)]
  for (const helix of nestedHelices(partners)) {
    let parent = loops.at(-1)!
    while (parent.last < helix.first) parent = parent.parent!
    loops.push(loopFor(helix, parent))
    parent.children.push(loops.at(-1)!)
  }
  for (const loop of loops) {
    loop.gaps = gapEnds(loop).map(([start, end]) => end - start)
    // Stretching the short side of a small bulge keeps its helix straight.
    const longest = Math.max(...loop.gaps)
    if (loop.children.length === 1 && loop.parent)
      loop.gaps = loop.gaps.map((gap) => Math.min(longest, gap * 1.3 + 0.7))
    shapeLoop(loop)
  }
  return loops
}
