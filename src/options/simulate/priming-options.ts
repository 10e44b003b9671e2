// The checks on a simulation's primers and amplicons.
import { ampliconsOf } from '../../analysis/simulation/amplicons.js'
import type { ProbingOptions } from '../../analysis/simulation/options.js'
import { conflict } from '../conflicts.js'
import type { RequestChecks } from '../resolve.js'

const AMPLICON_OPTIONS = ['forwardPrimerLength', 'reversePrimerLength', 'flankLength', 'tiles', 'tileOverlap']

function checkRandomPrimer({ randomPrimerLength, fragmentLength, length }: ProbingOptions): void {
  const room = Math.min(length, fragmentLength ?? length)
  if (randomPrimerLength < room) return
  throw conflict(
    'randomPrimerLength',
    `A random primer of ${randomPrimerLength} bases fills a fragment of ${room}. Make it shorter.`,
  )
}

function checkAmplicons(options: ProbingOptions): void {
  const { length, flankLength, tiles, tileOverlap, forwardPrimerLength, reversePrimerLength } = options
  const covered = length - 2 * flankLength
  if (covered < 1) {
    throw conflict(
      'flankLength',
      `Two flanks of ${flankLength} bases fill a reference of ${length}. Make them shorter.`,
    )
  }
  if (tiles > 1 && covered - tileOverlap < tiles) {
    throw conflict(
      'tiles',
      `${tiles} tiles that overlap by ${tileOverlap} do not fit in ${covered} bases. Lower "tiles" or "tileOverlap".`,
    )
  }
  const shortest = Math.min(...ampliconsOf(options).map(({ start, end }) => end - start))
  if (forwardPrimerLength + reversePrimerLength < shortest) return
  throw conflict(
    forwardPrimerLength > reversePrimerLength ? 'forwardPrimerLength' : 'reversePrimerLength',
    `Primers of ${forwardPrimerLength} and ${reversePrimerLength} bases fill an amplicon of ${shortest}. Make them shorter.`,
  )
}

export function checkPriming(request: RequestChecks, options: ProbingOptions): void {
  const { fragments, signal, strand, tiles } = options
  if (fragments === 'random') {
    request.refuseChanged(AMPLICON_OPTIONS, 'unless "fragments" is amplicon')
    checkRandomPrimer(options)
    return
  }
  request.refuseChanged(['randomPrimerLength'], 'on an amplicon')
  if (signal !== 'mutation') {
    const reason = "where the enzyme stops, since there is one primer, at the RNA's 3' end"
    request.refuseChanged(['tiles'], reason)
    if (strand === '+') request.refuseChanged(['forwardPrimerLength'], reason)
    if (strand === '-') request.refuseChanged(['reversePrimerLength'], reason)
  }
  if (tiles === 1) request.refuseChanged(['tileOverlap'], 'on a single amplicon')
  checkAmplicons(options)
}
