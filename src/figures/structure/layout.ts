import {
  anglePerGap,
  apothem,
  gapEnds,
  type Loop,
  loopsOf,
  PAIR_WIDTH,
  pairAngle,
  placeLoop,
} from './loops.js'
import { untangle } from './untangle.js'

/** A nucleotide's place, and the direction in which a label has room. */
export interface Point {
  x: number
  y: number
  outward: number
}

export interface StructureLayout {
  points: Point[]
  /** The backbone from each nucleotide to the next follows a circle of this radius, or is straight at 0. */
  bends: number[]
  /** The pairs that the drawing is built on. Any others are pseudoknots. */
  pairs: [number, number][]
}

function placeHelix(loop: Loop, { points, pairs }: StructureLayout): void {
  const cos = Math.cos(loop.heading)
  const sin = Math.sin(loop.heading)
  for (let step = 0; step < loop.pairs; step++) {
    const back = apothem(loop.radius) + loop.pairs - 1 - step
    const at = (side: 1 | -1): Point => ({
      x: loop.x - back * cos - (side * sin * PAIR_WIDTH) / 2,
      y: loop.y - back * sin + (side * cos * PAIR_WIDTH) / 2,
      outward: loop.heading + (side * Math.PI) / 2,
    })
    points[loop.first + step] = at(-1)
    points[loop.last - step] = at(1)
    pairs.push([loop.first + step, loop.last - step])
  }
}

function placeUnpaired(loop: Loop, { points, bends }: StructureLayout): void {
  const { x, y, radius, children } = loop
  let angle = loop.heading - Math.PI + pairAngle(radius) / 2
  gapEnds(loop).forEach(([start, end], gap) => {
    const span = loop.gaps[gap]! * anglePerGap(loop)
    for (let i = start + 1; i < end; i++) {
      const outward = angle + (span * (i - start)) / (end - start)
      points[i] = { x: x + radius * Math.cos(outward), y: y + radius * Math.sin(outward), outward }
    }
    const isOnCircle = (child: Loop | undefined): boolean => !child || child.neck < 1e-6
    for (let i = Math.max(0, start); i < end; i++) {
      const isArc = (i > start || isOnCircle(children[gap - 1])) && (i < end - 1 || isOnCircle(children[gap]))
      bends[i] = isArc ? radius : 0
    }
    angle += span + pairAngle(radius)
  })
}

export function boundsOf(points: readonly { x: number; y: number }[]): {
  left: number
  top: number
  width: number
  height: number
} {
  let left = Infinity
  let right = -Infinity
  let top = Infinity
  let bottom = -Infinity
  for (const { x, y } of points) {
    left = Math.min(left, x)
    right = Math.max(right, x)
    top = Math.min(top, y)
    bottom = Math.max(bottom, y)
  }
  return { left, top, width: right - left, height: bottom - top }
}

function turned(points: readonly Point[], angle: number): Point[] {
  const cos = Math.cos(angle)
  const sin = Math.sin(angle)
  return points.map(({ x, y, outward }) => ({
    x: x * cos - y * sin,
    y: x * sin + y * cos,
    outward: outward + angle,
  }))
}

/** Turns the drawing so that it is largest in a frame of this shape, keeping the ends low if that costs little. */
function fitted(points: Point[], aspect: number): Point[] {
  const options = Array.from({ length: 24 }, (_, step) => {
    const angle = (step * Math.PI) / 12
    const { width, height } = boundsOf(turned(points, angle))
    return { angle, size: Math.max(width / aspect, height) * (1 - 0.03 * Math.cos(angle)) }
  })
  return turned(points, options.reduce((best, one) => (one.size < best.size ? one : best)).angle)
}

/**
 * Draws helices as ladders and loops as circles, with no overlaps. `partners` are 0-based, -1 where unpaired.
 * `aspect` is the width of the frame over its height.
 */
export function layOutStructure(partners: ArrayLike<number>, aspect = 1): StructureLayout {
  const loops = loopsOf(partners)
  untangle(loops)
  loops[0]!.heading = -Math.PI / 2
  placeLoop(loops[0]!)
  const layout: StructureLayout = {
    points: [],
    bends: Array.from({ length: partners.length }, () => 0),
    pairs: [],
  }
  for (const loop of loops) {
    placeHelix(loop, layout)
    placeUnpaired(loop, layout)
  }
  return { ...layout, points: fitted(layout.points, aspect) }
}
