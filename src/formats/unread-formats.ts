// Formats that people send and that a reader does not take. Naming one is kinder than complaining of its first line.
import { open } from 'node:fs/promises'
import { InputError } from '../core/errors.js'
import type { NamedFile } from '../core/files.js'
import { quote } from '../core/wording.js'
import { isGzip, readAt } from './bytes.js'
import { inflateHead } from './detect.js'
import { TextCleaner } from './encoding.js'

export const SIGNATURE_BYTES = 1 << 13

export interface UnreadFormat {
  /** Follows "is". */
  name: string
  remedy: string
}

type Signature = [start: RegExp, name: string, remedy: string]

const UNPACK = 'Unpack it, and send the file inside, plain or gzipped.'
const EXPORT_TABLE = 'Save the table as CSV or xlsx.'
const EXPORT_TEXT = 'Send the data as the plain text that its program wrote.'
const ALIGN = 'Call or extract the reads as FASTQ, and send that.'
const SEND_STRUCTURE = 'Send one structure, as dot-bracket, .ct, bpseq or Stockholm.'
const SEND_PROFILE = 'It holds values by position: give it as a profile, or to `convert`.'

/* oxlint-disable no-control-regex -- these are the bytes that the files start with */
const BINARY_SIGNATURES: Signature[] = [
  [/^(\x26\xfc\x8f\x88|\x88\x8f\xfc\x26)/, 'a bigWig file', 'Turn it into text with `bigWigToBedGraph`.'],
  [/^(\xeb\xf2\x89\x87|\x87\x89\xf2\xeb)/, 'a bigBed file', 'Turn it into text with `bigBedToBed`.'],
  [/^(\x43\x27\x41\x1a|\x1a\x41\x27\x43)/, 'a 2bit genome', 'Turn it into FASTA with `twoBitToFa`.'],
  [/^BCF\x02/, 'a BCF file', 'Turn it into VCF with `bcftools view`.'],
  [/^TBI\x01/, 'a tabix index', 'Send the file that it indexes.'],
  [/^NCBI\.sra/, 'an SRA archive', ALIGN],
  [/^\x8bPOD\r\n/, 'a POD5 file of nanopore signal', ALIGN],
  [/^BZh[1-9]1AY/, 'compressed with bzip2', UNPACK],
  [/^\xfd7zXZ\x00/, 'compressed with xz', UNPACK],
  [/^\x28\xb5\x2f\xfd/, 'compressed with zstd', UNPACK],
  [/^7z\xbc\xaf/, 'a 7-Zip archive', UNPACK],
  [/^Rar!\x1a/, 'a RAR archive', UNPACK],
  [/^[^]{257}ustar[\x00 ]/, 'a tar archive', UNPACK],
  [/^PK\x03\x04[^]*opendocument\.spreadsheet/, 'an OpenDocument spreadsheet', EXPORT_TABLE],
  [/^PK\x03\x04[^]*word\/(_rels|document)/, 'a Word document', EXPORT_TEXT],
  [/^PK\x03\x04/, 'a zip archive', UNPACK],
  [/^\xd0\xcf\x11\xe0/, 'an xls or other old Office file', EXPORT_TABLE],
  [/^(RD[AX][23]\n|X\n\x00\x00\x00[\x02\x03])/, 'an R data file', EXPORT_TABLE],
  [/^PAR1\x15/, 'a Parquet file', EXPORT_TABLE],
  [/^\x93NUMPY/, 'a NumPy array', EXPORT_TABLE],
  [/^%PDF-/, 'a PDF document', EXPORT_TEXT],
  [/^\xff\xd8\xff/, 'a JPEG image', EXPORT_TEXT],
]
/* oxlint-enable no-control-regex */

/** RNA Framework marks its binary files at their ends. */
const END_SIGNATURES: Signature[] = [
  [/\[eofrc\]$/, "RNA Framework's RC file", 'Give the output of `rf-rctools view` to `convert`.'],
  [/\[mmeof\]$/, "RNA Framework's MM file", 'Send the BAM file that it was made from.'],
]

export const PAIR_PROBABILITIES: UnreadFormat = {
  name: 'a list of pair probabilities',
  remedy: SEND_STRUCTURE,
}

const TEXT_SIGNATURES: Signature[] = [
  [/^(\d+\s+)?i\s+j\s+-log10\(Prob/i, PAIR_PROBABILITIES.name, SEND_STRUCTURE],
  [/^%!PS[^]*RNA Dot Plot/, 'a PostScript dot plot of pair probabilities', SEND_STRUCTURE],
  [/^%!PS/, 'a PostScript drawing', EXPORT_TEXT],
  [/^\{\\rtf/, 'an RTF document', 'Save it as plain text.'],
  [/^version https:\/\/git-lfs/, 'a Git LFS pointer', 'Fetch the file itself with `git lfs pull`.'],
  [
    /^LOCUS {2,}\S+ +\d+ (bp|aa)\b/,
    'a GenBank record',
    'Download its FASTA for the sequence, or its GFF3 for the genes.',
  ],
  [
    /^ID {3}\S[^\s;]*;.* BP\.\n/,
    'an EMBL record',
    'Download its FASTA for the sequence, or its GFF3 for the genes.',
  ],
  [/^(HEADER {4}\S|ATOM {2}[ \d]{5} )/, 'a PDB file of atoms', SEND_STRUCTURE],
  [/^data_\w+\n(#.*\n)*(loop_|_\w+\.)/, 'an mmCIF file of atoms', SEND_STRUCTURE],
  [/^CLUSTAL\b.*alignment/, 'a Clustal alignment', 'Send FASTA for sequences, or Stockholm for a structure.'],
  [
    /^\S+(\t\d+){3}\t[+-]\t\S+(\t\d+){6}\s/,
    'a PAF file',
    'Align again with `minimap2 -a`, which writes SAM.',
  ],
  [
    /^(\S+\t){2,3}[+-](\t\d+){5}\t[\d,]+,\t/,
    'a genePred or refFlat table',
    'Turn it into GTF with `genePredToGtf`.',
  ],
  [
    /^Relationship,.*\n(K|Order),/,
    "SEISMIC-RNA's table of clusters",
    'Send its table of positions before clustering.',
  ],
  [/^##fileformat=VCF/, 'a VCF file', 'Only a list of sites or SNPs may be one.'],
  [/^# STOCKHOLM 1/, 'a Stockholm alignment', 'Only a structure may be one.'],
  [/^RDAT_VERSION\s/, 'an RDAT file', SEND_PROFILE],
  [/^((track|browser|#).*\n)*(variable|fixed)Step\s/, 'a wiggle file', SEND_PROFILE],
]

function match(signatures: readonly Signature[], text: string): UnreadFormat | undefined {
  const [, name, remedy] = signatures.find(([start]) => start.test(text)) ?? []
  return name && remedy ? { name, remedy } : undefined
}

function unreadText(head: string): UnreadFormat | undefined {
  return match(TEXT_SIGNATURES, head.slice(0, SIGNATURE_BYTES).trimStart())
}

export function unreadFormatError(file: Pick<NamedFile, 'name'>, { name, remedy }: UnreadFormat): InputError {
  return new InputError('WRONG_FILE_FORMAT', {
    message: `${quote(file.name)} is ${name}, which cannot be used here. ${remedy}`,
    details: { file: file.name },
  })
}

/** For a reader that has decoded the start of a file, and has found it to be of none of its own formats. */
export function refuseUnreadText(file: Pick<NamedFile, 'name'>, head: string): void {
  const format = unreadText(head)
  if (format) throw unreadFormatError(file, format)
}

/** Looks at a file's first and last bytes. */
export async function findUnreadFormat(path: string): Promise<UnreadFormat | undefined> {
  const handle = await open(path)
  try {
    const stored = await readAt(handle, 0, SIGNATURE_BYTES)
    const tail = await readAt(handle, Math.max(0, (await handle.stat()).size - 16), 16)
    const head = isGzip(stored) ? await inflateHead(stored) : stored
    const binary =
      match(BINARY_SIGNATURES, head.toString('latin1')) ?? match(END_SIGNATURES, tail.toString('latin1'))
    return binary ?? unreadText(new TextCleaner(head).push(head).toString())
  } finally {
    await handle.close()
  }
}
