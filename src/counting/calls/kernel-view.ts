import type { Fragment } from '../scan/fragment.js'
import type { Kernel, KernelFunctions } from '../scan/kernel.js'

/** The kernel's calls for each fragment under one set of options. A whole round is called when its first is asked for. */
export class KernelView {
  words: Int32Array = new Int32Array(0)
  private kernel: Kernel | null = null
  private round = 0
  private write: () => number = () => 0

  /**
   * `prepare` sets the options up in a kernel, and returns the call that writes a round's output. `qualityFloor` is
   * the one value with which it compares qualities, or null if it needs them exactly.
   */
  constructor(
    private readonly qualityFloor: number | null,
    private readonly prepare: (kernel: KernelFunctions) => () => number,
  ) {}

  /** The index in `words` at which the fragment's part begins. */
  locate({ kernel, index }: Fragment): number {
    return this.outputOf(kernel)[index]!
  }

  /** The output for the kernel's present round. */
  outputOf(kernel: Kernel): Int32Array {
    if (kernel.round !== this.round || kernel !== this.kernel) this.refill(kernel)
    return this.words
  }

  private refill(kernel: Kernel): void {
    if (!kernel.sequences) throw new Error('This scan does not read the bases that the tally needs.')
    if (kernel.qualityFloor !== null && kernel.qualityFloor !== this.qualityFloor)
      throw new Error('This scan does not keep the qualities that the tally needs.')
    if (kernel !== this.kernel) this.write = this.prepare(kernel.call)
    this.kernel = kernel
    this.round = kernel.round
    this.words = kernel.takeOutput(this.write(), this.words)
  }
}
