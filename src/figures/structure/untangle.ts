import { apothem, type Loop, PAIR_WIDTH, placeLoop, shapeLoop } from './loops.js'

/** Room kept around the backbone, for the nucleotides' own circles and some white. */
const MARGIN = 0.7
const HELIX_RADIUS = PAIR_WIDTH / 2 + MARGIN
const DISC_SPACING = 2
const STRETCHES = [1, 3, 8]
/** In discs placed, not seconds, so that the drawing is the same on every machine. A million take about 0.5 s. */
const SEARCH_BUDGET = 4e6
/** Past this, whatever overlaps remain are left. */
const WHOLE_BUDGET = 6e6

/** Loops and helices are covered with discs. A helix's discs belong to the loops at both its ends. */
interface Disc {
  x: number
  y: number
  radius: number
  loop: Loop
  other: Loop | null
}

interface DiscOverlap {
  /** Summed over all pairs of discs. */
  depth: number
  worst?: [Loop, Loop]
}

/** Lengthens one gap of a loop or, with no gap, its neck. */
interface Change {
  loop: Loop
  gap?: number
  amount: number
}

function apply({ loop, gap, amount }: Change, sign: 1 | -1): void {
  if (gap === undefined) loop.neck += sign * amount
  else loop.gaps[gap]! += sign * amount
  shapeLoop(loop)
}

function collectDiscs(loop: Loop, discs: Disc[], isTop: boolean): Disc[] {
  const { x, y, radius, heading, parent } = loop
  discs.push({ x, y, radius: radius + MARGIN, loop, other: loop })
  const length = loop.pairs - 1 + (isTop ? DISC_SPACING : loop.neck)
  const steps = Math.max(1, Math.ceil(length / DISC_SPACING))
  const cos = Math.cos(heading)
  const sin = Math.sin(heading)
  for (let step = 0; parent && step <= steps; step++) {
    const back = apothem(radius) + (length * step) / steps
    discs.push({ x: x - back * cos, y: y - back * sin, radius: HELIX_RADIUS, loop, other: parent })
  }
  for (const child of loop.children) collectDiscs(child, discs, false)
  return discs
}

/** Parts that are joined touch by design. */
function areJoined(a: Disc, b: Disc): boolean {
  if (a.loop === b.loop || a.loop === b.other || a.other === b.loop || a.other === b.other) return true
  return a.loop === a.other && b.loop === b.other && (a.loop.parent === b.loop || b.loop.parent === a.loop)
}

function overlapBelow(top: Loop, work: { done: number }): DiscOverlap {
  placeLoop(top)
  const discs = collectDiscs(top, [], true).sort((a, b) => a.x - a.radius - b.x + b.radius)
  work.done += discs.length
  const overlap: DiscOverlap = { depth: 0 }
  let deepest = 0
  for (let i = 0; i < discs.length; i++) {
    const a = discs[i]!
    for (let j = i + 1; j < discs.length && discs[j]!.x - discs[j]!.radius < a.x + a.radius; j++) {
      const b = discs[j]!
      const reach = a.radius + b.radius
      if (Math.abs(a.y - b.y) >= reach) continue
      const depth = reach - Math.sqrt((a.x - b.x) ** 2 + (a.y - b.y) ** 2)
      if (depth <= 0 || areJoined(a, b)) continue
      overlap.depth += depth
      if (depth > deepest) {
        deepest = depth
        overlap.worst = [a.loop, b.loop]
      }
    }
  }
  return overlap
}

/** The way up from each of two loops, stopping short of the loop where they meet. */
function pathsBetween([a, b]: [Loop, Loop]): Loop[][] {
  const lineOf = (loop: Loop | null): Loop[] => (loop ? [loop, ...lineOf(loop.parent)] : [])
  const lineA = lineOf(a)
  const lineB = lineOf(b)
  return [lineA.filter((loop) => !lineB.includes(loop)), lineB.filter((loop) => !lineA.includes(loop))]
}

/** Each way to bend or lengthen the path that joins two loops. */
function changesBetween(loops: [Loop, Loop]): Change[] {
  return pathsBetween(loops)
    .flat()
    .flatMap((loop) => {
      const parent = loop.parent!
      const gap = parent.children.indexOf(loop)
      const places = [{ loop: parent, gap }, { loop: parent, gap: gap + 1 }, { loop }]
      return places.flatMap((place) => STRETCHES.map((amount) => ({ ...place, amount })))
    })
}

/** Stretching shows least where it is shared among many nucleotides. */
function costOf({ loop, gap, amount }: Change): number {
  if (gap === undefined) return 1 + 1.5 * amount
  return 1 + amount * (loop.children.length === 1 ? 1.2 : 0.4) * (1 + 1 / loop.gaps[gap]!)
}

function bestChange(top: Loop, { depth, worst }: DiscOverlap, work: { done: number }): Change | undefined {
  let best: Change | undefined
  let bestGain = 0.01
  for (const change of changesBetween(worst!)) {
    if (work.done > SEARCH_BUDGET) break
    const cost = costOf(change)
    if (depth / cost <= bestGain) continue
    apply(change, 1)
    const gain = (depth - overlapBelow(top, work).depth) / cost
    apply(change, -1)
    if (gain > bestGain) {
      best = change
      bestGain = gain
    }
  }
  return best
}

/** When no single change helps. Branches point in different directions, so long enough necks part them. */
function pushApart(loops: [Loop, Loop]): Change[] {
  return pathsBetween(loops).flatMap((path) =>
    path.slice(-1).map((loop) => ({ loop, amount: 2 + loop.neck / 4 })),
  )
}

/** Its branches must each be free of overlaps already. */
function untangleLoop(top: Loop, work: { done: number }): void {
  const made: Change[] = []
  while (work.done < WHOLE_BUDGET) {
    const overlap = overlapBelow(top, work)
    if (!overlap.worst) break
    const change = bestChange(top, overlap, work)
    const changes = change ? [change] : pushApart(overlap.worst)
    for (const one of changes) apply(one, 1)
    made.push(...changes)
  }
  // Later changes may have made earlier ones needless.
  for (const change of made.sort((a, b) => b.amount - a.amount)) {
    if (work.done > SEARCH_BUDGET) break
    apply(change, -1)
    if (overlapBelow(top, work).worst) apply(change, 1)
  }
}

/** Bends and lengthens a drawing, from its tips inwards, until no two parts overlap. */
export function untangle(loops: readonly Loop[]): void {
  const work = { done: 0 }
  for (const loop of loops.toReversed()) if (loop.children.length > 0) untangleLoop(loop, work)
}
