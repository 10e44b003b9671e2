import { formatCount } from '../src/core/wording.js'
import type { LocalRun } from '../src/engine/local/run-job.js'

const REDRAW_MILLISECONDS = 100
const CLEAR_LINE = '\r\x1b[K'

/** One line that is redrawn in place. Shows nothing unless `output` is a terminal. */
export function progressLine(output: NodeJS.WriteStream): {
  show: LocalRun['onProgress']
  clear: () => void
} {
  if (!output.isTTY) return { show: undefined, clear() {} }
  let drawnAt = -Infinity
  return {
    show(stage, { fraction, readsPerSecond, secondsLeft }) {
      if (fraction > 0 && performance.now() - drawnAt < REDRAW_MILLISECONDS) return
      drawnAt = performance.now()
      const parts = [`${stage} ${Math.floor(100 * fraction)}%`]
      if (readsPerSecond) parts.push(`${formatCount(readsPerSecond)} reads/s`)
      if (secondsLeft) parts.push(`${Math.ceil(secondsLeft)} s left`)
      output.write(CLEAR_LINE + parts.join(', '))
    },
    clear: () => void output.write(CLEAR_LINE),
  }
}
