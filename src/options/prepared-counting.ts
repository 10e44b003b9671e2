// The options of counting that a preparation uses up before any scan: `counting.umi` and `primerFile`.
import { TABLE_FORMATS } from '../core/files.js'
import { PRIMER_FILE_KINDS } from '../core/primers.js'
import { Type } from '../core/typebox.js'
import { choice, fileId, nullable, optional } from './fields.js'

/** For each `counting` group. */
export const umiField = {
  umi: optional(
    nullable(
      Type.String({
        pattern: '^(name|[A-Za-z][A-Za-z0-9])$',
        description:
          "Count each molecule once, by the UMI at the end of the read's name (`name`) or in a tag such as `RX`. Default: every copy counts.",
      }),
    ),
  ),
}

/** For each request that has `counting.primers`. */
export const primerFileField = {
  primerFile: optional(
    fileId(
      ['fasta', ...TABLE_FORMATS],
      "In place of `counting.primers`: a BED file of primer sites, ShapeMapper's primer file, or a FASTA file or table of primer sequences.",
    ),
  ),
}

const primerSiteSchema = Type.Object({
  name: Type.String(),
  reference: Type.String(),
  strand: choice(['+', '-'], 'A primer on `+` is the left end of its amplicon.'),
  start: Type.Integer(),
  end: Type.Integer(),
  mismatches: nullable(Type.Integer({ description: 'Null if the file gives no sequence.' })),
  tail: Type.Integer({ description: "How many letters at the primer's 5' end do not bind." }),
})

/** For the summary of each such request. */
export const primerSummaryField = {
  primers: optional(
    Type.Object(
      {
        kind: choice(PRIMER_FILE_KINDS, 'What the file was read as.'),
        listed: Type.Integer({ description: 'How many primers the file has.' }),
        located: Type.Integer({ description: 'How many of them have a site.' }),
        references: Type.Integer({ description: 'How many references have a site.' }),
        siteCount: Type.Integer(),
        sites: Type.Array(primerSiteSchema, {
          description: 'The first 1,000, in the order of the reference.',
        }),
        notFound: Type.Array(Type.String(), { description: 'The first 1,000 primers without a site.' }),
      },
      { description: 'Where the primers of `primerFile` lie.' },
    ),
  ),
}
