import type { ReferenceList } from '../../core/references.js'
import type { KernelView } from '../calls/kernel-view.js'
import { type MutationRules, mutationView } from '../calls/mutation-calls.js'
import type { Address, Kernel } from '../scan/kernel.js'

// The planes of the kernel's sums. kernel/layout.ts has the same numbers.
export const DEPTH_PLANE = 0
export const TERMINATION_PLANE = 1
export const MISMATCH_PLANES = 2
export const INSERTION_PLANES = 6
export const DELETION_PLANES = 10

/** With the default longest deletion, this is enough for 50,000 bases. */
const MOST_CELLS = 1 << 21

/** The counters of one strand of one reference. Each plane has one for every position, and one for the end. */
export interface TrackSums {
  reference: number
  isMinus: boolean
  planes: Int32Array[]
}

/** Has the kernel itself count the events of whole rounds, which is quicker than reading its lists. */
export class EventSums {
  private readonly view: KernelView
  private kernel: Kernel | null = null
  private sums: Address = 0

  private constructor(
    rules: MutationRules,
    private readonly references: ReferenceList,
    private readonly planeCount: number,
    private readonly planeSize: number,
  ) {
    this.view = mutationView(rules, references, (kernel, calls) => {
      kernel.sumEvents(calls, this.sums)
      return 0
    })
  }

  /** Null if the references are too long for it. */
  static of(rules: MutationRules, references: ReferenceList): EventSums | null {
    const planeCount = DELETION_PLANES + (rules.deletions ? rules.maxIndelLength : 0)
    const planeSize = 2 * references.lengths.reduce((sum, length) => sum + length + 1, 0)
    return planeCount * planeSize > MOST_CELLS
      ? null
      : new EventSums(rules, references, planeCount, planeSize)
  }

  /** Adds the kernel's present round. Returns false, and adds nothing, if it holds the sums of another kernel. */
  addRound(kernel: Kernel): boolean {
    if (!this.kernel) {
      this.kernel = kernel
      this.sums = kernel.call.newEventSums(this.planeCount)
    }
    if (kernel !== this.kernel) return false
    this.view.outputOf(kernel)
    return true
  }

  /** Gives the sums of each track, and starts anew. */
  *take(): Generator<TrackSums> {
    const { kernel, planeCount, planeSize } = this
    if (!kernel) return
    this.kernel = null
    let first = kernel.call.eventSumCells(this.sums) >>> 2
    const words = kernel.words()
    for (const [reference, length] of this.references.lengths.entries()) {
      for (const isMinus of [false, true]) {
        const planes = Array.from({ length: planeCount }, (_, plane) =>
          words.subarray(first + plane * planeSize, first + plane * planeSize + length + 1),
        )
        yield { reference, isMinus, planes }
        first += length + 1
      }
    }
  }
}
