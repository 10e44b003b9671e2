import { Fragment } from './aligned-read'
import { DELETION_PLANES, DEPTH_PLANE, INSERTION_PLANES, MISMATCH_PLANES, TERMINATION_PLANE } from './layout'
import { ChangeList, DELETION, nextChange } from './lists'
import { Spans } from './spans'

/** The first plane of each kind of event, a byte each, in the order of the kinds' numbers. */
const FIRST_PLANES = MISMATCH_PLANES | (DELETION_PLANES << 8) | (INSERTION_PLANES << 16)

function addTo(address: usize, amount: i32): void {
  store<i32>(address, load<i32>(address) + amount)
}

/**
 * Counts the events on a small FASTA. A plane has a counter for each position of each track, and one for the track's
 * end. The tracks lie in the order of their numbers.
 */
export class EventSums {
  readonly cells: StaticArray<i32>
  private readonly trackStarts: StaticArray<i32>
  private readonly planeSize: i32

  constructor(lengths: StaticArray<i32>, planes: i32) {
    const trackStarts = new StaticArray<i32>(2 * lengths.length)
    let size = 0
    for (let track = 0; track < trackStarts.length; track++) {
      trackStarts[track] = size
      size += lengths[track >> 1] + 1
    }
    this.trackStarts = trackStarts
    this.planeSize = size
    this.cells = new StaticArray<i32>(planes * size)
  }

  @inline
  add(fragment: Fragment, observed: Spans, events: ChangeList): void {
    const planeBytes = 4 * this.planeSize
    const origin = changetype<usize>(this.cells) + 4 * this.trackStarts[fragment.first.track]
    const end5 = fragment.isMinus ? fragment.end - 1 : fragment.start
    addTo(origin + TERMINATION_PLANE * planeBytes + 4 * end5, 1)
    const depth = origin + DEPTH_PLANE * planeBytes
    for (let at = changetype<usize>(observed.bounds), end = at + 4 * observed.size; at < end; at += 8) {
      addTo(depth + 4 * load<i32>(at), 1)
      addTo(depth + 4 * load<i32>(at, 4), -1)
    }
    for (let event = events.at(0), left = events.size; left > 0; left--, event = nextChange(event, 1)) {
      const first = (FIRST_PLANES >> (8 * event.kind)) & 0xff
      const plane = first + select<i32>(event.length - 1, event.base, event.kind === DELETION)
      addTo(origin + plane * planeBytes + 4 * event.position, 1)
    }
  }
}
