import { type Static, Type } from '../../core/typebox.js'
import { TABLE_FORMATS } from '../../core/files.js'
import { FOREIGN_FORMATS } from '../../core/foreign-formats.js'
import { choice, fileId, flag, optional, requestSchema } from '../fields.js'

const RCTOOLS_FORMATS = ['table', 'text'] as const

export const schema = requestSchema({
  input: optional(
    fileId(
      [...TABLE_FORMATS, 'xml'],
      'The file to convert. Give it, or else `inputMutation` and `inputStop`.',
    ),
  ),
  inputMutation: optional(
    fileId(RCTOOLS_FORMATS, 'Mutation counts from `rf-rctools view`, to be joined with `inputStop`.'),
  ),
  inputStop: optional(
    fileId(RCTOOLS_FORMATS, 'Stop counts from `rf-rctools view`, to be joined with `inputMutation`.'),
  ),
  format: optional(choice(FOREIGN_FORMATS, 'The format of the input. Default: told from its content.')),
  reference: optional(
    fileId(
      ['fasta'],
      'A FASTA, which supplies the bases and the order of references. `shapemapper2` and `icSHAPE-rt` need one. Default: none.',
    ),
  ),
  strand: optional(choice(['+', '-'], 'The strand of a file that states none. Default: +.')),
  filterStrand: optional(
    choice(['+', '-', 'both'], 'The rows to keep of icSHAPE and of a bedGraph with strands. Default: +.'),
  ),
  library: optional(
    choice(
      ['forward', 'reverse', 'unstranded'],
      "For mpileup: whether a read has the RNA's orientation, the opposite, or either. Default: forward.",
    ),
  ),
  chrName: optional(
    Type.String({
      minLength: 1,
      maxLength: 1024,
      description:
        'The reference of a file that names none. Default: the only FASTA record, or the one named as the file; `unknown` without a FASTA.',
    }),
  ),
  rfCountMutations: optional(flag('The counts of `rf-rctools` are mutations, not stops. Default: false.')),
  rfNormSignal: optional(
    choice(
      ['mut', 'stop'],
      'The signal of XML, or of a file that states none. Default: `stop` for Ding and Rouskin scoring and for icSHAPE, else `mut`.',
    ),
  ),
  sample: optional(
    Type.String({
      minLength: 1,
      maxLength: 1024,
      description:
        'For icSHAPE: `x` picks the columns RT_x and BD_x, or x_RT and x_BD. For RDAT: the number of a lane. Default: the first.',
    }),
  ),
  figures: optional(flag('Draw the figures and `report.html`. Default: false.')),
})

export type ConvertRequest = Static<typeof schema>
