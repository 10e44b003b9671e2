import { call } from './api.js'
import { element, messageOf } from './dom.js'

const CONDITIONS = ['treated', 'untreated', 'denatured']

/** The fields of a profile job that a file of each format can fill. */
const ROLES = new Map([
  ['fasta', ['reference']],
  ...['fastq', 'bam', 'sam', 'cram', 'hdf5', 'table', 'xlsx'].map(
    (format) => /** @type {[string, string[]]} */ ([format, CONDITIONS]),
  ),
  ...['dot-bracket', 'ct'].map((format) => /** @type {[string, string[]]} */ ([format, ['structures']])),
])

/** @type {Record<string, string>} */
const ROLE_NAMES = {
  reference: 'Reference',
  treated: 'Treated',
  untreated: 'Untreated',
  denatured: 'Denatured',
  structures: 'Known structure',
}

/** @type {Record<string, string>} */
const WHY_UNUSED = {
  bai: 'Not needed.',
  csi: 'Not needed.',
}

/**
 * Only a guess, which is shown and can be changed.
 * @param {string} name
 */
function conditionOf(name) {
  if (/denat|(^|[^a-z])dc([^a-z]|$)/i.test(name)) return 'denatured'
  const control =
    /un[-_]?(treat|mod)|no[-_]?(mod|dms|reagent)|control|ctrl|dmso|etoh|ethanol|minus|mock|background/i
  return control.test(name) ? 'untreated' : 'treated'
}

/** @param {number} bytes */
function sizeText(bytes) {
  const power = Math.min(3, Math.floor(Math.log10(Math.max(1, bytes)) / 3))
  return `${Number((bytes / 1000 ** power).toPrecision(3))} ${['bytes', 'kB', 'MB', 'GB'][power]}`
}

/** The dropped files. Each is uploaded at once, since the server tells its format by its content. */
export class FileList {
  /** @type {Set<{ id?: string, role?: string, isUploading: boolean }>} */
  entries = new Set()

  /**
   * @param {HTMLElement} list
   * @param {() => void} onChange
   */
  constructor(list, onChange) {
    this.list = list
    this.onChange = onChange
  }

  /** @param {string} role */
  idsOf(role) {
    return [...this.entries].filter((entry) => entry.role === role).map(({ id }) => id)
  }

  /** What stands in the way of a job, if anything. */
  obstacle() {
    if ([...this.entries].some(({ isUploading }) => isUploading)) return 'Uploading…'
    const references = this.idsOf('reference').length
    if (references !== 1) return references === 0 ? 'Add the FASTA of the RNA.' : 'Keep only one FASTA.'
    return this.idsOf('treated').length === 0 ? 'Add the treated reads.' : undefined
  }

  /** @param {File} file */
  async add(file) {
    /** @type {{ id?: string, role?: string, isUploading: boolean }} */
    const entry = { isUploading: true }
    const upload = new AbortController()
    const bar = element('progress', { value: 0, ariaLabel: `Upload of ${file.name}` })
    const remove = () => {
      upload.abort()
      row.remove()
      this.entries.delete(entry)
      this.onChange()
    }
    const row = element(
      'li',
      {},
      element('span', { className: 'name' }, file.name),
      element('span', { className: 'soft' }, sizeText(file.size)),
      bar,
      element('button', { type: 'button', ariaLabel: `Remove ${file.name}`, onclick: remove }, 'Remove'),
    )
    this.list.append(row)
    this.entries.add(entry)
    this.onChange()
    try {
      const onProgress = (/** @type {number} */ fraction) => (bar.value = fraction || 0)
      const path = `v1/files?name=${encodeURIComponent(file.name)}`
      const { id, format } = await call('POST', path, file, { onProgress, signal: upload.signal })
      entry.id = id
      bar.replaceWith(this.roleControl(entry, file.name, format))
    } catch (error) {
      bar.replaceWith(element('span', { className: 'problem' }, messageOf(error)))
    }
    entry.isUploading = false
    this.onChange()
  }

  /**
   * @param {{ role?: string }} entry
   * @param {string} name
   * @param {string} format
   */
  roleControl(entry, name, format) {
    // To the server, bpseq and Stockholm are tables or plain text.
    const isStructure =
      ['table', 'text'].includes(format) && /\.(bpseq|sto|stk|stockholm)(\.gz)?$/i.test(name)
    const roles = isStructure ? ['structures'] : ROLES.get(format)
    if (!roles)
      return element(
        'span',
        { className: 'problem' },
        WHY_UNUSED[format] ?? 'Not a file that a profile can use.',
      )
    const select = element(
      'select',
      { ariaLabel: `Role of ${name}` },
      ...roles.map((role) => new Option(ROLE_NAMES[role], role)),
    )
    select.value = entry.role = roles === CONDITIONS ? conditionOf(name) : roles[0]
    select.onchange = () => {
      entry.role = select.value
      this.onChange()
    }
    return select
  }
}
