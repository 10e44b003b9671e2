import { mkdtempSync } from 'node:fs'
import { join } from 'node:path'
import type { Shelf } from '../../core/parts.js'
import type { Workspace } from '../../engine/task.js'
import { ShelfFile } from '../../formats/shelf-file.js'

/** A shelf in the task's scratch folder. Its file is made when something is first put there. */
export function scratchShelf({ scratchDir }: Pick<Workspace, 'scratchDir'>): Shelf {
  let file: ShelfFile | undefined
  return (value) =>
    (file ??= new ShelfFile(join(mkdtempSync(join(scratchDir, 'shelf-')), 'parts'))).shelf(value)
}
