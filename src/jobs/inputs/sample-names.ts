import { InputError } from '../../core/errors.js'
import { safeName, withoutExtension } from '../../core/files.js'
import { quote } from '../../core/wording.js'

/** ModTector's rule for single cells: `x_DMSO_RHX672.sort.bam` is `RHX672`, and `plate1_A07.sort.bam` is `A07`. */
export function cellLabel(fileName: string): string {
  const stem = withoutExtension(fileName).replace(/(?<=.)\.sort(ed)?$/, '')
  return /RHX\d+/.exec(stem)?.[0] ?? (stem.slice(stem.lastIndexOf('_') + 1) || stem)
}

/** A name as an HDF5 group can hold it. */
export function groupName(name: string): string {
  return name.replace(/[/\p{Cc}]|^\.$/gu, '_')
}

/** Names must stay apart as file names too, even where case is ignored. */
export function refuseSharedNames(samples: readonly { name: string; file: string }[]): void {
  const files = new Map<string, string>()
  for (const { name, file } of samples) {
    const key = safeName(name).toLowerCase()
    const earlier = files.get(key)
    if (earlier !== undefined) {
      throw new InputError('DUPLICATE_NAME', {
        message:
          `${quote(earlier)} and ${quote(file)} would both be called ${quote(name)} in the results. ` +
          'Rename one, or give it as {"file": …, "name": …}.',
        details: { name, files: [earlier, file] },
      })
    }
    files.set(key, file)
  }
}
