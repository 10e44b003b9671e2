import { InputError } from '../../core/errors.js'
import type { NamedFile } from '../../core/files.js'
import { quote } from '../../core/wording.js'
import { detectFormat } from '../detect.js'
import { forEachLine } from '../text.js'
import { isIcshapeOut, isValueList, openIcshapeOut, openValueList } from './read-list.js'
import { isRdat, openRdat } from './read-rdat.js'
import { bedGraphKind, isWiggle, openBedGraphReactivities, openWiggle } from './read-tracks.js'
import { openReactivityXml } from './read-xml.js'
import type { ReactivityReading, ReactivitySource } from './source.js'
import { openReactivityTable } from './table.js'

const FIRST_LINES = 200
const MOST_HEAD_CHARACTERS = 1 << 16

/** The formats that are told by their lines, and not by the columns of a table. */
const LINE_FORMATS = {
  rdat: { fits: isRdat, open: openRdat },
  wig: { fits: isWiggle, open: openWiggle },
  'icSHAPE-out': { fits: isIcshapeOut, open: openIcshapeOut },
  list: { fits: isValueList, open: openValueList },
}

export type LineFormat = keyof typeof LINE_FORMATS

/** `file` must be text, and no workbook. */
export async function lineFormatOf(file: NamedFile): Promise<LineFormat | undefined> {
  const lines: string[] = []
  let characters = 0
  await forEachLine(file, (line) => {
    if (!/^\s*(#|$)/.test(line)) lines.push(line)
    characters += line.length + 1
    return lines.length < FIRST_LINES && characters < MOST_HEAD_CHARACTERS
  })
  return (Object.keys(LINE_FORMATS) as LineFormat[]).find((format) => LINE_FORMATS[format].fits(lines))
}

/** Opens a file of reactivities in any format. */
export async function openReactivities(
  file: NamedFile,
  reading: ReactivityReading,
): Promise<ReactivitySource> {
  const format = await detectFormat(file.path)
  if (format === 'xml') return openReactivityXml(file, reading)
  const lineFormat = format === 'xlsx' ? undefined : await lineFormatOf(file)
  if (lineFormat) return LINE_FORMATS[lineFormat].open(file, reading)
  const bedGraph = await bedGraphKind(file)
  if (bedGraph === 'reactivities') return openBedGraphReactivities(file, reading)
  if (bedGraph === undefined) return openReactivityTable(file, reading)
  throw new InputError('COLUMN_MISSING', {
    message:
      `${quote(file.name)} is a bedGraph of whole numbers, so it holds counts and no reactivities. Give it to ` +
      '`convert`, with "format" set to bedgraph-reactivity if they are reactivities after all.',
    details: { file: file.name },
  })
}
